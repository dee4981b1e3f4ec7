#ifndef LIGHTING_LIGHTS
#define LIGHTING_LIGHTS

// The loops over lights. The shader that includes this defines `receive_light`, which they call for each.

#include "lib/lights.glsl"
#include "lib/view.glsl"
#include "lighting/types.glsl"
#include "shadows/cube.glsl"
#include <aperture>
#include <light_medium>
#include <sun_shadows>

void receive_light(Surface s, Incident light, inout Lit lit);

// Light `index`, which is below `directional_count`.
Incident directional_light(Surface s, uint index) {
    Incident light = Incident(-lights[index].direction, lights[index].color, 1.0, true);
#if defined(HAS_SUN_SHADOWS) && !defined(NO_SHADOWS)
    if (lights[index].shadow == 0) light.visibility = sun_shadow(s.position, s.geometric_normal);
#endif
#if defined(HAS_APERTURE) && !defined(NO_APERTURE)
    light.visibility *= aperture_visibility(s.position, light.direction, lights[index].radius);
#endif
    return light;
}

void add_directional_lights(Surface s, inout Lit lit) {
    for (uint index = 0; index < directional_count; index++) receive_light(s, directional_light(s, index), lit);
}

void add_local_light(Surface s, Light source, inout Lit lit) {
    vec3 to_light = source.position - s.position;
    float squared = max(dot(to_light, to_light), 1e-12), inverse = inversesqrt(squared), distance = squared * inverse;
    float reach = squared / (source.range * source.range);
    float cone = saturate(-dot(to_light, source.direction) * inverse * source.cone.x + source.cone.y);
    float falloff = saturate(1.0 - reach * reach) * cone * cone / dot(source.attenuation, vec3(1, distance, squared));
    Incident light = Incident(to_light * inverse, source.color * falloff, 1.0, false);
#ifdef HAS_LIGHT_MEDIUM
    light.color *= light_transmittance(s.position, light.direction, distance);
#endif
#if defined(CUBE_SHADOWS) && !defined(NO_SHADOWS)
    if (source.shadow >= 0) light.visibility = cube_shadow(source.shadow, -to_light, s.geometric_normal, source.radius);
#endif
    receive_light(s, light, lit);
}

// Point and spot lights.
void add_local_lights(Surface s, inout Lit lit) {
    for (uint index = directional_count; index < light_count; index++) add_local_light(s, lights[index], lit);
}

#endif
