#ifndef CLUSTERS_WALK
#define CLUSTERS_WALK

// Visits the lights of the cell that a point lies in.

#include "clusters/table.glsl"

layout(rg32ui) readonly uniform uimage2D cluster_words;

// Where the first word of a point's cell is.
ivec2 cell_of(vec3 position) {
    vec4 clip = view.world_to_clip * vec4(position, 1);
    float depth = view_depth(position);
    vec2 tile = (clip.xy / clip.w * 0.5 + 0.5) * vec2(CLUSTER_COLUMNS, CLUSTER_ROWS);
    bool inside = depth > 0.0 && max(abs(clip.x), abs(clip.y)) < clip.w * 0.999999;
    int column = inside ? int(tile.x) + CLUSTER_COLUMNS * int(tile.y) : CLUSTER_OUTSIDE;
    return ivec2(column, min(slice_at(cluster_range, depth), float(CLUSTER_SLICES - 1)));
}

// Given the word before, or WORD_MORE at the start.
uvec2 next_word(uint before, inout ivec2 at) {
    uvec2 listed = imageLoad(cluster_words, at).xy;
    at.y = min(at.y + CLUSTER_SLICES, CLUSTER_SLICES * CLUSTER_WORDS - 1);
    if (before < WORD_REST) return listed;
    uint first = (before & WORD_FIRST) + 32;
    int left = int(light_count - first);
    return uvec2(left >= 32 ? ~0u : (1u << max(left, 0)) - 1u, left > 32 ? first | WORD_REST : first);
}

#endif
