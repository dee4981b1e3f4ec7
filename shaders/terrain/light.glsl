#ifndef TERRAIN_LIGHT
#define TERRAIN_LIGHT

// The light on land and water. Each function returns what white matte ground would show.

// They have the aperture in hand, so the lights need not look it up.
#define NO_APERTURE

#include "lighting/ambient.glsl"
#include "lighting/lights.glsl"
#include "terrain/aperture.glsl"
#ifdef SKY_RAMPS
#include "sky/gradient.glsl"
#endif

// Directional light `index` behind the aperture. Its colour is what a surface that faces it shows.
Incident light_through(Aperture aperture, Surface s, uint index) {
    Incident light = directional_light(s, index);
    float radius = radians(lights[index].radius);
    light.visibility *= aperture_passes(aperture, light.direction, radius);
    light.direction = aperture_bends(aperture, light.direction, radius);
    light.color /= PI;
    return light;
}

vec3 sky_through(Aperture aperture, vec3 normal) {
    vec3 light = lighting.ambient;
#ifdef SKY_RAMPS
    light += sky_gradient(normalize(normal + aperture.direction));
#endif
    return light * aperture.area;
}

void receive_light(Surface s, Incident light, inout Lit lit) {
    lit.diffuse += light.color * (light.visibility * max(dot(s.normal, light.direction), 0.0) / PI);
}

vec3 lamp_light(Surface s) {
    Lit lit = Lit(vec3(0.0), vec3(0.0));
    add_local_lights(s, lit);
    return lit.diffuse;
}

#endif
