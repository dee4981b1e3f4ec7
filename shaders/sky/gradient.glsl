#ifndef SKY_GRADIENT
#define SKY_GRADIENT

// The cheap part of the sky, for fog and for the light on surfaces. Directions are unit vectors.

#include "sky/block.glsl"

// The height above the lowered horizon.
float sky_height(vec3 v) {
    return (v.y + sky.drop) / (1.0 + sky.drop);
}

// 0 below the horizon, 1 above.
float sky_above(vec3 v) {
    return smoothstep(0.0, 0.01, sky_height(v));
}

#ifdef SKY_PANORAMA
uniform sampler2D sky_panorama;

// `blur` is an angle in radians.
vec3 sky_picture(vec3 v, float blur) {
    const float TURN = 6.2831853;
    vec2 size = vec2(textureSize(sky_panorama, 0));
    float lod = max(log2(max(blur, 1e-9) * size.x / TURN), 0.0);
    float around = abs(v.x) + abs(v.z) > 0.0 ? atan(v.x, -v.z) : 0.0;
    vec2 at = vec2(0.5 + around / TURN + sky.panorama.y, 2.0 * acos(clamp(v.y, -1.0, 1.0)) / TURN);
    // The sampler repeats, which must not join the poles.
    float margin = min(0.5 * exp2(ceil(lod)) / size.y, 0.5);
    at.y = clamp(at.y, margin, 1.0 - margin);
    return clamp(textureLod(sky_panorama, at, lod).rgb * sky.panorama.x, 0.0, 6e4);
}
#endif

vec3 sky_vertical(vec3 v) {
    float up = (exp(sky.curve.y - sky.curve.x / (abs(sky_height(v)) + 0.001)) - sky.curve.z) * sky.curve.w;
    vec3 color = sky.horizon;
    for (int i = 0; i < SKY_RAMPS; i++) {
        color += sky.ramps[i].rise * clamp((up - sky.ramps[i].span.x) * sky.ramps[i].span.y, 0.0, 1.0);
    }
    return color;
}

vec3 sky_axial(vec3 v) {
    float c = dot(v, sky.axis);
    return mix(sky.side, c > 0.0 ? sky.solar : sky.antisolar, c * c);
}

// The two gradients, with nothing in front of them.
vec3 sky_gradient(vec3 v) {
#ifdef SKY_PANORAMA
    return sky_picture(v, 0.8);
#else
    return sky_vertical(v) * sky_axial(v) * mix(sky.ground, 1.0, sky_above(v));
#endif
}

// The sky without its sun, darkened like the ground.
vec3 sky_fog(vec3 v) {
#ifdef SKY_PANORAMA
    return sky_picture(v, 0.1);
#else
    return sky_vertical(v) * sky_axial(v) * sky.ground;
#endif
}

#endif
