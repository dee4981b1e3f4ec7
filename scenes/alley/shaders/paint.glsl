// Worn, wet paint over a prop's vertex colours.

#include "maps.glsl"

void surface(inout Surface s) {
    vec4 stain = read_map(stains, (s.position.xy + s.position.zz * vec2(1, 0.3)) / 2.0);
    float rust = smoothstep(0.55, 0.7, stain.b + 0.3 * (stain.a - 0.5));
    s.albedo = mix(s.albedo * (0.3 + 1.4 * stain.g), vec3(0.05, 0.025, 0.012), 0.6 * rust);
    s.roughness = 0.15 + 0.5 * stain.r + 0.2 * rust;
    s.occlusion = street_openness(s.position);
}
