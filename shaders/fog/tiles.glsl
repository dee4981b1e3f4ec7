#ifndef FOG_TILES_GLSL
#define FOG_TILES_GLSL

// The view is cut into FOG_TILES_X by FOG_TILES_Y tiles. Each has FOG_TILE_WORDS words: the number of lamps whose
// glow may be seen in it, then their indices if all of them fit.

#include "fog/medium.glsl"
#include "lib/lights.glsl"
#include "lib/view.glsl"

const ivec2 FOG_GRID = ivec2(FOG_TILES_X, FOG_TILES_Y);

uint fog_tile_start(ivec2 tile) {
    return uint((tile.y * FOG_GRID.x + tile.x) * FOG_TILE_WORDS);
}

// How far from a lamp of this range the fog glows.
float fog_reach(float range) {
#ifdef FOG_SPHERES
    return min(range, fog.radius);
#else
    return range;
#endif
}

#endif
