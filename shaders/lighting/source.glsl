#ifndef LIGHTING_SOURCE
#define LIGHTING_SOURCE

#include "lib/lights.glsl"

// A light in the form that shading wants.
struct Source {
    vec3 position;                // of a directional light, the direction toward it
    float inverse_range_squared;  // 0 for a directional light
    vec3 color;
    float shadow;
    vec4 cone;                    // the falloff is saturate(dot(xyz, the light's way) + w), squared
    vec3 attenuation;
    float radius;
    float ambient;
};

Source source_of(Light light) {
    if (light.type == LIGHT_DIRECTIONAL) {
        return Source(-light.direction, 0.0, light.color, float(light.shadow), vec4(0, 0, 0, 1), vec3(1, 0, 0),
                      light.radius, light.ambient);
    }
    return Source(light.position, max(1.0 / (light.range * light.range), 1e-30), light.color, float(light.shadow),
                  vec4(light.direction * light.cone.x, light.cone.y), light.attenuation, light.radius, light.ambient);
}

bool is_directional(Source source) {
    return source.inverse_range_squared == 0.0;
}

#endif
