#ifndef LIGHTING_LIGHTS
#define LIGHTING_LIGHTS

// The loops over lights. The shader that includes this defines `receive_light`, which they call for each.

#include "lib/view.glsl"
#include "lighting/source.glsl"
#include "lighting/types.glsl"
#include "shadows/cube.glsl"
#include <aperture>
#include <light_medium>
#include <sun_shadows>

#ifdef CLUSTER_WORDS
#include "clusters/walk.glsl"
#else
#define listed_source(index) source_of(lights[index])
#endif

void receive_light(Surface s, Incident light, inout Lit lit);

// Light `index`, which is below `directional_count`.
Incident directional_light(Surface s, uint index) {
    Source source = listed_source(index);
    Incident light = Incident(source.position, source.color, 1.0, true);
#if defined(HAS_SUN_SHADOWS) && !defined(NO_SHADOWS)
    if (source.shadow == 0.0) light.visibility = sun_shadow(s.position, s.geometric_normal);
#endif
#if defined(HAS_APERTURE) && !defined(NO_APERTURE)
    light.visibility *= aperture_visibility(s.position, light.direction, source.radius);
#endif
    return light;
}

void add_directional_lights(Surface s, inout Lit lit) {
    for (uint index = 0; index < directional_count; index++) receive_light(s, directional_light(s, index), lit);
}

void add_local_light(Surface s, Source source, inout Lit lit) {
    vec3 to_light = source.position - s.position;
    float squared = max(dot(to_light, to_light), 1e-12), inverse = inversesqrt(squared), distance = squared * inverse;
    vec3 direction = to_light * inverse;
    float reach = squared * source.inverse_range_squared, cone = saturate(source.cone.w - dot(direction, source.cone.xyz));
    float falloff = saturate(1.0 - reach * reach) * cone * cone / dot(source.attenuation, vec3(1, distance, squared));
    Incident light = Incident(direction, source.color * falloff, 1.0, false);
#ifdef HAS_LIGHT_MEDIUM
    light.color *= light_transmittance(s.position, direction, distance);
#endif
#if defined(CUBE_SHADOWS) && !defined(NO_SHADOWS)
    if (source.shadow >= 0.0 && falloff > 0.0) {
        light.visibility = cube_shadow(int(source.shadow), -to_light, s.geometric_normal, source.radius);
    }
#endif
    lit.diffuse += light.color * (source.ambient * s.occlusion / PI);
    receive_light(s, light, lit);
}

// Point and spot lights.
void add_local_lights(Surface s, inout Lit lit) {
#ifdef CLUSTER_WORDS
    for (Walk walk = start_walk(s.position); walk.word.x != 0;) add_local_light(s, listed_source(next_light(walk)), lit);
#else
    for (uint index = directional_count; index < light_count; index++) add_local_light(s, listed_source(index), lit);
#endif
}

#endif
