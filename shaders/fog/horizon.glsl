#ifndef FOG_HORIZON
#define FOG_HORIZON

#include "lib/math.glsl"
#include "sky/sky.glsl"
#ifdef HAS_TERRAIN
#include "terrain/heights.glsl"
#endif

uniform Horizon {
    float distance;
    float start;
    float curve;
    float vertical;
    float edge;
} horizon;

// Returns the light that the fog adds, and the share of the surface that is kept. The sky is left as it is.
vec4 fog_along(vec3 eye, vec3 ray, float span) {
    if (span > 1e20) return vec4(0.0, 0.0, 0.0, 1.0);
    float away = span * length(ray * vec3(1.0, horizon.vertical, 1.0));
    float along = saturate((away - horizon.start) / max(horizon.distance - horizon.start, 1e-6));
    float clear = 1.0 - pow(max(along, 1e-20), horizon.curve);
#ifdef HAS_TERRAIN
    // However near the camera comes to the edge. The last tenth is wholly hidden.
    float inside = terrain_inside(eye.xz + ray.xz * span) / max(horizon.edge, 1e-6);
    if (!relief.endless && horizon.edge > 0.0) clear *= sqrt(smoothstep(0.1, 1.0, inside));
#endif
    float kept = clear * clear;
    vec3 color = sky_fog(ray);
#ifdef FOG_DISSOLVES
    // Above the horizon the fog is darker than the sky, and would show the outline of what it hides.
    color = mix(color, sky_color(ray), smoothstep(0.6, 1.0, 1.0 - kept));
#endif
    return vec4(color * (1.0 - kept), kept);
}

#endif
