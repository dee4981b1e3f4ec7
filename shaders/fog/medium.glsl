#ifndef FOG_MEDIUM
#define FOG_MEDIUM

// The air itself: even, or thinning with height (FOG_THINS).

uniform Fog {
    vec3 color;
    float density, height, falloff, far;
    float radius, inner_radius, halo, core;  // of `spheres`
    float glow, anisotropy;                  // of `scatter`
} fog;

// The density at a height, as a share of `fog.density`.
float fog_thickness(float y) {
#ifdef FOG_THINS
    return exp(min(fog.falloff * (fog.height - y), 30.0));
#else
    return 1.0;
#endif
}

// The density summed over `span` metres that start at height `y` and rise by `slope` in each.
float fog_optical_depth(float y, float slope, float span) {
#ifdef FOG_THINS
    float thinning = abs(fog.falloff * slope * span);
    float mean = thinning < 0.01 ? 1.0 - 0.5 * thinning : (1.0 - exp(-thinning)) / thinning;
    return fog.density * span * mean * fog_thickness(y + min(slope * span, 0.0));
#else
    return fog.density * span;
#endif
}

// Fog with no lamps in it, as `fog_along` returns it.
vec4 fog_haze(vec3 eye, vec3 ray, float span) {
    float keep = exp(-fog_optical_depth(eye.y, ray.y, min(span, fog.far)));
    return vec4(fog.color * (1.0 - keep), keep);
}

// The share of a lamp's light that reaches a surface.
float light_transmittance(vec3 position, vec3 to_light, float distance) {
    return exp(-fog_optical_depth(position.y, to_light.y, distance));
}

#endif
