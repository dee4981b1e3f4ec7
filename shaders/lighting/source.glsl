#ifndef LIGHTING_SOURCE
#define LIGHTING_SOURCE

#include "lib/lights.glsl"

// A light in the form that shading wants.
struct Source {
    vec3 position;  // of a directional light, the direction toward it
    float inverse_range_squared;
    vec3 color;
    float shadow;
    vec4 cone;      // the falloff is saturate(dot(xyz, the light's way) + w), squared
    vec3 attenuation;
    float radius;
    float ambient;
};

Source source_of(Light light) {
    return Source(light.type == LIGHT_DIRECTIONAL ? -light.direction : light.position,
                  1.0 / (light.range * light.range), light.color, float(light.shadow),
                  vec4(light.direction * light.cone.x, light.cone.y), light.attenuation, light.radius, light.ambient);
}

#endif
