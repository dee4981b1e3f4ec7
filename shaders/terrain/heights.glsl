#ifndef TERRAIN_HEIGHTS
#define TERRAIN_HEIGHTS

// Where the land lies. A "texel" is a place on the heightmap's grid, whole at each height.

uniform Terrain {
    vec2 origin;
    vec2 cell;
    vec2 last;  // the last texel
    float base;
    float scale;
} terrain;

// What changes with edits and tides. It is a block of its own, so that passes that need none of it stay asleep.
uniform Relief {
    float low;
    float high;
    float level;   // of the water
    float trough;  // how far its waves dip below that
    bool endless;  // the sea goes on past the land's edge
} relief;

uniform sampler2D terrain_heights;

vec2 terrain_texel(vec2 xz) {
    return (xz - terrain.origin) / terrain.cell;
}

vec2 terrain_uv(vec2 texel) {
    return (texel + 0.5) / (terrain.last + 1.0);
}

float terrain_height(vec2 texel) {
    return terrain.base + terrain.scale * textureLod(terrain_heights, terrain_uv(texel), 0.0).r;
}

// The point at a whole texel, or at the nearest one on the map.
vec3 terrain_point(ivec2 texel) {
    texel = clamp(texel, ivec2(0), ivec2(terrain.last));
    vec2 xz = terrain.origin + vec2(texel) * terrain.cell;
    return vec3(xz.x, terrain.base + terrain.scale * texelFetch(terrain_heights, texel, 0).r, xz.y);
}

// Metres to the land's nearest edge: negative outside it.
float terrain_inside(vec2 xz) {
    vec2 inside = min(xz - terrain.origin, terrain.origin + terrain.last * terrain.cell - xz);
    return min(inside.x, inside.y);
}

#endif
