// Lists the point and spot lights that reach each cell.

#include "clusters/table.glsl"

layout(local_size_x = 64) in;
layout(rg32ui) writeonly uniform uimage2D cluster_words;

struct Cell {
    vec3 center;  // in view space, of the box around it
    vec3 extent;
    vec4 sides;   // the slopes of its left, top, right and bottom planes
};

Cell cell_at(int tile, int slice) {
    // A little wider than it is, for rounding in the shaders that look it up.
    vec2 corner = vec2(tile % CLUSTER_COLUMNS, tile / CLUSTER_COLUMNS), tiles = vec2(CLUSTER_COLUMNS, CLUSTER_ROWS);
    vec4 ndc = vec4(corner - 0.01, corner + 1.01) / tiles.xyxy * 2.0 - 1.0;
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

    return between_sides && (open_ended ? deep_enough : in_cone && dot(gap, gap) <= range * range);
}

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    if (at.x > CLUSTER_OUTSIDE) return;
    Cell cell = cell_at(at.x, at.y);
    bool open_ended = at.y == CLUSTER_SLICES - 1;

    // A word is stored once it is known whether another follows.
    uvec2 held = uvec2(0);
    int stored = 0;
    for (uint first = directional_count; first < light_count; first += 32) {
        uint bits = 0, count = min(light_count - first, 32u);
        for (uint bit = 0; bit < count; bit++) {
            bits |= uint(reaches(listed_source(first + bit), cell, open_ended) || at.x == CLUSTER_OUTSIDE) << bit;
        }
        if (bits == 0) continue;
        if (held.x != 0) {
            if (stored == CLUSTER_WORDS - 1) {
                held.y |= WORD_REST;
                break;
            }
            held.y |= WORD_MORE;
            imageStore(cluster_words, at + ivec2(0, CLUSTER_SLICES * stored++), uvec4(held, 0, 0));
        }
        held = uvec2(bits, first);
    }
    imageStore(cluster_words, at + ivec2(0, CLUSTER_SLICES * stored), uvec4(held, 0, 0));
}
