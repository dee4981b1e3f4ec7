#ifndef LIGHTING_AMBIENT
#define LIGHTING_AMBIENT

// Light from all around: the `ambient` option, and the sky's through the environment map or without one.

#include <environment>
#ifndef HAS_ENVIRONMENT
#include <sky_light>
#endif

uniform Lighting { vec3 ambient; } lighting;

// What a white matte surface with this normal shows.
vec3 ambient_diffuse(vec3 normal) {
#if defined(HAS_ENVIRONMENT)
    return lighting.ambient + environment_diffuse(normal);
#elif defined(HAS_SKY_LIGHT)
    return lighting.ambient + sky_light(normal);
#else
    return lighting.ambient;
#endif
}

// What a white metal shows along the mirrored ray.
vec3 ambient_specular(vec3 ray, float roughness) {
#if defined(HAS_ENVIRONMENT)
    return lighting.ambient + environment_specular(ray, roughness);
#else
    return ambient_diffuse(ray);
#endif
}

#endif
