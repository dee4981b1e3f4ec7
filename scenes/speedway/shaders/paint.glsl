// The vertex colour's alpha says how glossy each part of a bike is.

#include "lighting/ambient.glsl"

void surface(inout Surface s) {
    s.specular *= s.alpha * s.alpha;
    s.roughness = mix(0.55, 0.08, s.alpha);
    float grazing = 1.0 - saturate(dot(s.normal, s.to_eye));
    float mirroring = s.alpha * mix(0.05, 0.8, grazing * grazing * grazing * grazing);
    s.emissive = ambient_specular(reflect(-s.to_eye, s.normal), s.roughness) * mirroring;
}
