#ifndef FOG_FOG
#define FOG_FOG

// Fog for any shader stage and any view. The model defines
//     vec4 fog_along(vec3 eye, vec3 ray, float span)
// for `span` metres of a unit ray: the light that the fog adds (rgb), and the share of what lies behind that is kept.

#include "lib/view.glsl"
#include <fog_model>

const float FOG_SKY_SPAN = 1e30;

struct FogPath {
    vec3 eye;
    vec3 ray;
    float span;
};

// A mirror's view starts at the mirror: the way from there to the camera is fogged with the surface that reflects.
FogPath fog_path(vec3 eye, vec3 ray, float span) {
    float behind = -dot(view.clip_plane, vec4(eye, 1)), closing = dot(view.clip_plane.xyz, ray);
    float start = behind > 0.0 && closing > 1e-6 ? min(behind / closing, span) : 0.0;
    return FogPath(eye + ray * start, ray, span - start);
}

FogPath fog_path_to(vec3 position) {
    vec3 offset = position - view.position, level = position - view.forward * dot(offset, view.forward);
    vec3 eye = mix(view.position, level, bvec3(view.orthographic));
    float span = max(distance(eye, position), 1e-6);
    return fog_path(eye, (position - eye) / span, span);
}

// The path that a pixel shows, from the depth buffer's value there.
FogPath fog_path_at(vec2 uv, float depth) {
    vec3 ray = view_ray(uv);
    vec3 eye = mix(view.position, world_position(uv, 1.0) - ray * view.near, bvec3(view.orthographic));
    return fog_path(eye, ray, depth > 0.0 ? linear_depth(depth) / dot(ray, view.forward) : FOG_SKY_SPAN);
}

// The fog between the view and a point, as `fog_along` returns it.
vec4 fog_to(vec3 position) {
    FogPath path = fog_path_to(position);
    return fog_along(path.eye, path.ray, path.span);
}

// How a colour at `position` looks from the view.
vec3 apply_fog(vec3 color, vec3 position) {
    vec4 veil = fog_to(position);
    return color * veil.a + veil.rgb;
}

#endif
