#ifndef CLUSTERS_WALK
#define CLUSTERS_WALK

// Visits the lights of the cell that a point lies in.

#include "clusters/table.glsl"

layout(rg32ui) readonly uniform uimage2D cluster_words;

// Where the first word of a point's cell is. LIT_AT_PIXEL promises that the point is the one that the pixel shows.
ivec2 cell_of(vec3 position) {
    float depth = view_depth(position);
#ifdef LIT_AT_PIXEL
    ivec2 tile = ivec2(gl_FragCoord.xy * view.texel * vec2(CLUSTER_COLUMNS, CLUSTER_ROWS));
    int column = tile.x + CLUSTER_COLUMNS * tile.y;
#else
    vec4 clip = view.world_to_clip * vec4(position, 1);
    vec2 tile = (clip.xy / clip.w * 0.5 + 0.5) * vec2(CLUSTER_COLUMNS, CLUSTER_ROWS);
    bool inside = depth > 0.0 && max(abs(clip.x), abs(clip.y)) < clip.w * 0.999999;
    int column = inside ? int(tile.x) + CLUSTER_COLUMNS * int(tile.y) : CLUSTER_OUTSIDE;
#endif
    return ivec2(column, min(slice_at(cluster_range, depth), float(CLUSTER_SLICES - 1)));
}

// Given the word before, or WORD_MORE at the start.
uvec2 next_word(uint before, inout ivec2 at) {
    uvec2 listed = imageLoad(cluster_words, at).xy;
    at.y = min(at.y + CLUSTER_SLICES, CLUSTER_SLICES * CLUSTER_WORDS - 1);
    if (before < WORD_REST) return listed;
    uint first = (before & WORD_FIRST) + 32;
    return uvec2(bits_below(light_count, first), first + 32 < light_count ? first | WORD_REST : first);
}

#endif
