#ifndef SUN_SHADOWS_CASCADES
#define SUN_SHADOWS_CASCADES

#include "lib/view.glsl"
#include "sun_shadows/filters.glsl"

uniform SunCascades { ViewData sun_cascades[SUN_CASCADES]; };

// The share of the last cascade over which the shadows fade out.
const float SUN_FADE = 0.15;

// Takes the finest cascade that holds the point, rather than going by the camera's depth, so that it works in any view.
float sun_shadow(vec3 position, vec3 normal) {
    // In texels: just far enough off a slanted surface that the filter's outermost tap does not hit it.
    vec3 to_sun = -sun_cascades[0].forward;
    float slant = length(cross(normal, to_sun));
    vec3 lift = normal * (SUN_LIFT * slant * sun_tuning.normal_bias) + to_sun * (0.5 * sun_tuning.bias);

    vec4 place = vec4(0), coarser = vec4(0);
    float inside = 0.0, strength = 0.0;
    for (int i = SUN_CASCADES - 1; i >= 0; i--) {
        float texel = 2.0 / (SUN_MAP_SIZE * abs(sun_cascades[i].view_to_clip[0][0]));
        vec3 clip = (sun_cascades[i].world_to_clip * vec4(position + lift * texel, 1)).xyz;
        float room = 1.0 - max(max(abs(clip.x), abs(clip.y)) + 2.0 * SUN_REACH / SUN_MAP_SIZE, abs(2.0 * clip.z - 1.0));
        vec4 here = vec4(clip.xy * 0.5 + 0.5, i, clip.z);
        bool holds = room > 0.0;
        coarser = mix(coarser, mix(here, place, bvec4(inside > 0.0)), bvec4(holds));
        place = mix(place, here, bvec4(holds));
        inside = mix(inside, room, holds);
        strength = mix(strength, i == SUN_CASCADES - 1 ? saturate(room / SUN_FADE) : 1.0, holds);
    }
    float light = sun_filter(place);
#ifdef SUN_BLEND
    light = mix(sun_filter(coarser), light, saturate(inside / SUN_BLEND));
#endif
    return mix(1.0, light, strength);
}

#endif
