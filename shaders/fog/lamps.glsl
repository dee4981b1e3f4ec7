#ifndef FOG_LAMPS
#define FOG_LAMPS

// Walks over the lamps whose glow a ray passes through. With FOG_TILED it looks only at those of the ray's tile.

#include "fog/tiles.glsl"

#ifdef FOG_TILED
layout(std430) readonly buffer FogTiles { uint fog_tiles[]; };
#endif

struct LampWalk {
    vec3 eye, ray;
    float span;
    bool listed;  // whether `next` and `end` count words of `fog_tiles`, or lights
    uint next, end;
    // The lamp that was found:
    uint index;
    float along;  // metres to the ray's closest point
    float miss;   // the square of its distance from there
    float reach;
};

LampWalk start_lamp_walk(vec3 eye, vec3 ray, float span) {
    LampWalk walk = LampWalk(eye, ray, min(span, fog.far), false, directional_count, light_count, 0, 0.0, 0.0, 0.0);
#ifdef FOG_TILED
    vec4 clip = view.world_to_clip * mix(vec4(ray, 0), vec4(eye, 1), bvec4(view.orthographic));
    // A vertex may lie outside the view, where there is no tile.
    if (all(lessThan(abs(clip.xy), clip.ww))) {
        uint start = fog_tile_start(min(ivec2((clip.xy / clip.w * 0.5 + 0.5) * vec2(FOG_GRID)), FOG_GRID - 1));
        uint count = fog_tiles[start];
        walk.listed = count < FOG_TILE_WORDS;
        if (walk.listed) {
            walk.next = start + 1;
            walk.end = walk.next + count;
        }
    }
#endif
    return walk;
}

// The part of the walk's span that lies within `radius` of its lamp. It is empty when y <= x.
vec2 lamp_chord(LampWalk walk, float radius) {
    float half_chord = sqrt(max(radius * radius - walk.miss, 0.0));
    return vec2(max(walk.along - half_chord, 0.0), min(walk.along + half_chord, walk.span));
}

// The search is a loop of its own, so that pixels that run in step do the costly work together.
// It tests at its top: SwiftShader loses what a pixel loaded in its last turn of a loop that tests at its end.
bool next_lamp(inout LampWalk walk) {
    bool found = false;
    while (!found && walk.next < walk.end) {
        walk.index = walk.next++;
#ifdef FOG_TILED
        if (walk.listed) walk.index = fog_tiles[walk.index];
#endif
        vec3 to_lamp = lights[walk.index].position - walk.eye;
        walk.along = dot(to_lamp, walk.ray);
        vec3 aside = to_lamp - walk.ray * walk.along;
        walk.miss = dot(aside, aside);
        walk.reach = fog_reach(lights[walk.index].range);
        vec2 chord = lamp_chord(walk, walk.reach);
        found = chord.y > chord.x;
    }
    return found;
}

#endif
