// Lists the lights that reach each cell. A workgroup is a row of cells, and first finds the lights of the whole row.

#include "clusters/table.glsl"

layout(local_size_x = CLUSTER_COLUMNS) in;
layout(rg32ui) writeonly uniform uimage2D cluster_words;

struct Cell {
    vec3 center;  // in view space, of the box around it
    vec3 extent;
    vec4 sides;   // the slopes of its left, top, right and bottom planes
};

Cell cell_at(vec2 corner, int columns, int slice) {
    // A little wider than it is, for rounding in the shaders that look it up.
    vec4 tiles = vec4(corner - 0.01, corner + vec2(columns, 1) + 0.01);
    vec4 ndc = tiles / vec2(CLUSTER_COLUMNS, CLUSTER_ROWS).xyxy * 2.0 - 1.0;
    float near = slice == 0 ? 0.0 : slice_start(cluster_range, float(slice) - 0.01);
    float far = slice_start(cluster_range, float(slice) + 1.01);

    vec4 zoom = vec2(view.view_to_clip[0][0], view.view_to_clip[1][1]).xyxy;
    vec4 edges = (ndc + view.view_to_clip[2].xyxy - view.view_to_clip[3].xyxy) / zoom;
    edges = vec4(min(edges.xy, edges.zw), max(edges.xy, edges.zw));
    bool parallel = view.orthographic != 0;
    vec4 front = parallel ? edges : edges * near, back = parallel ? edges : edges * far;
    vec3 low = vec3(min(front.xy, back.xy), -far), high = vec3(max(front.zw, back.zw), -near);
    return Cell((low + high) * 0.5, (high - low) * 0.5, edges);
}

bool reaches(Source source, Cell cell, bool open_ended) {
    float range = inversesqrt(source.inverse_range_squared);
    vec3 position = (view.world_to_view * vec4(source.position, 1)).xyz, to_cell = cell.center - position;

    vec4 beyond = vec4(-1, -1, 1, 1) * (position.xyxy - cell.sides * (view.orthographic != 0 ? 1.0 : -position.z));
    vec4 allowed = view.orthographic != 0 ? vec4(range) : range * sqrt(1.0 + cell.sides * cell.sides);
    bool between_sides = all(lessThanEqual(beyond, allowed));
    bool deep_enough = position.z - range <= cell.center.z + cell.extent.z;
    vec3 gap = max(abs(to_cell) - cell.extent, 0.0);

    // A cone against the sphere around the cell. A point light's axis is zero.
    float sharpness = length(source.cone.xyz);
    float cosine = clamp(-source.cone.w / max(sharpness, 1e-6), -1.0, 1.0);
    float along = dot(to_cell, mat3(view.world_to_view) * source.cone.xyz) / max(sharpness, 1e-6);
    float aside = sqrt(max(dot(to_cell, to_cell) - along * along, 0.0));
    bool in_cone = aside * cosine - along * sqrt(1.0 - cosine * cosine) <= length(cell.extent);

    bool in_range = open_ended ? deep_enough : in_cone && dot(gap, gap) <= range * range;
    return is_directional(source) || (between_sides && in_range);
}

shared uint candidates[TABLE_LIGHTS / 32];

void store(ivec2 at, int index, uvec2 word) {
    imageStore(cluster_words, at + ivec2(0, CLUSTER_SLICES * index), uvec4(word, 0, 0));
}

void main() {
    int column = int(gl_LocalInvocationID.x), row = int(gl_WorkGroupID.x), slice = int(gl_WorkGroupID.y);
    bool open_ended = slice == CLUSTER_SLICES - 1;
    uint words = (light_count + 31) / 32;

    for (uint word = column; word < words; word += CLUSTER_COLUMNS) candidates[word] = 0;
    barrier();
    Cell strip = cell_at(vec2(0, row), CLUSTER_COLUMNS, slice);
    for (uint index = column; index < light_count; index += CLUSTER_COLUMNS) {
        if (reaches(listed_source(index), strip, open_ended)) atomicOr(candidates[index / 32], 1u << index % 32);
    }
    barrier();

    Cell cell = cell_at(vec2(column, row), 1, slice);
    ivec2 at = ivec2(column + CLUSTER_COLUMNS * row, slice);
    // A word is stored once it is known whether another follows.
    uvec2 held = uvec2(0);
    int stored = 0;
    for (uint word = 0; word < words; word++) {
        uint bits = 0;
        for (uint left = candidates[word]; left != 0; left &= left - 1) {
            uint bit = findLSB(left);
            bits |= uint(reaches(listed_source(32 * word + bit), cell, open_ended)) << bit;
        }
        if (bits == 0) continue;
        if (held.x != 0) {
            if (stored == CLUSTER_WORDS - 1) {
                held.y |= WORD_REST;
                break;
            }
            store(at, stored++, uvec2(held.x, held.y | WORD_MORE));
        }
        held = uvec2(bits, 32 * word);
    }
    store(at, stored, held);
    if (at.x == 0) store(ivec2(CLUSTER_OUTSIDE, slice), 0, uvec2(bits_below(light_count, 0), WORD_REST));
}
