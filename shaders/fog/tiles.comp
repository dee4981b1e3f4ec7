// Finds the lamps whose glow each tile of the view may show.

#include "fog/tiles.glsl"

layout(local_size_x = 8, local_size_y = 2) in;

layout(std430) writeonly buffer FogTiles { uint fog_tiles[]; };

vec4 unit_plane(vec4 plane) {
    return plane / length(plane.xyz);
}

void main() {
    ivec2 tile = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(tile, FOG_GRID))) return;
    vec2 low = vec2(tile) / vec2(FOG_GRID) * 2.0 - 1.0, high = vec2(tile + 1) / vec2(FOG_GRID) * 2.0 - 1.0;
    mat4 rows = transpose(view.world_to_clip);
    mat4 sides = mat4(unit_plane(rows[0] - low.x * rows[3]), unit_plane(high.x * rows[3] - rows[0]),
                      unit_plane(rows[1] - low.y * rows[3]), unit_plane(high.y * rows[3] - rows[1]));

    uint start = fog_tile_start(tile), count = 0;
    for (uint index = directional_count; index < light_count && count < FOG_TILE_WORDS; index++) {
        vec4 inside = vec4(lights[index].position, 1) * sides;
        if (any(lessThan(inside, vec4(-fog_reach(lights[index].range))))) continue;
        if (++count < FOG_TILE_WORDS) fog_tiles[start + count] = index;
    }
    fog_tiles[start] = count;
}
