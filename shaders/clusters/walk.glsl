#ifndef CLUSTERS_WALK
#define CLUSTERS_WALK

// Visits the lights of the cell that a point lies in.

#include "clusters/table.glsl"

uniform usampler2D cluster_words;

struct Walk {
    ivec2 at;
    uvec2 word;  // done when x is 0
};

Walk start_walk(vec3 position) {
    vec4 clip = view.world_to_clip * vec4(position, 1);
    float depth = view_depth(position);
    vec2 tile = (clip.xy / clip.w * 0.5 + 0.5) * vec2(CLUSTER_COLUMNS, CLUSTER_ROWS);
    bool inside = depth > 0.0 && max(abs(clip.x), abs(clip.y)) < clip.w * 0.999999;
    int column = inside ? int(tile.x) + CLUSTER_COLUMNS * int(tile.y) : CLUSTER_OUTSIDE;
    ivec2 at = ivec2(column, min(slice_at(cluster_range, depth), float(CLUSTER_SLICES - 1)));
    return Walk(at, texelFetch(cluster_words, at, 0).xy);
}

uint next_light(inout Walk walk) {
    uint index = (walk.word.y & WORD_FIRST) + findLSB(walk.word.x);
    walk.word.x &= walk.word.x - 1;
    if (walk.word.x == 0 && walk.word.y >= WORD_REST) {
        walk.word = uvec2(index + 1 < light_count, index + 1 | WORD_REST);
    } else if (walk.word.x == 0 && walk.word.y >= WORD_MORE) {
        walk.at.y += CLUSTER_SLICES;
        walk.word = texelFetch(cluster_words, walk.at, 0).xy;
    }
    return index;
}

#endif
