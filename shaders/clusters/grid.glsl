#ifndef CLUSTERS_GRID
#define CLUSTERS_GRID

// The cells of a view, and how their lists are stored.
//
// A cell's list is a column of words in `cluster_words`: 32 bits that stand for consecutive lights, and the number of
// the first of those. Words without a light are left out.

#include "lib/view.glsl"

const uint WORD_FIRST = 0xffffffu;
const uint WORD_MORE = 1u << 30;  // another word follows
const uint WORD_REST = 1u << 31;  // so does every later light, without being listed

const uint TABLE_LIGHTS = 256 * 256;
const int CLUSTER_OUTSIDE = CLUSTER_COLUMNS * CLUSTER_ROWS;

// Slices share the depths between the nearest and the farthest light. The last is 2^5 times as deep as the first,
// and both are open-ended.
const float SLICE_OCTAVES = 5.0;

// `range` maps those depths to 1 .. 2^SLICE_OCTAVES, as x * depth + y.
float slice_at(vec2 range, float depth) {
    return log2(max(depth * range.x + range.y, 1.0)) * (float(CLUSTER_SLICES) / SLICE_OCTAVES);
}

float slice_start(vec2 range, float slice) {
    return (exp2(slice * (SLICE_OCTAVES / float(CLUSTER_SLICES))) - range.y) / range.x;
}

float view_depth(vec3 position) {
    return dot(position - view.position, view.forward);
}

// In the word that starts at light `first`, the bits of the lights before `end`.
uint bits_below(uint end, uint first) {
    int count = int(end - first);
    return count >= 32 ? ~0u : (1u << max(count, 0)) - 1u;
}

// Where the four texels of a light begin in `light_table`.
ivec2 table_texel(uint index) {
    return ivec2((index & 255u) * 4u, index >> 8);
}

#endif
