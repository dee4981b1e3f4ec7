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

    for (uint word = 0; word < FOG_TILE_WORDS && 32 * word < light_count; word++) {
        uint bits = 0;
        for (uint index = max(32 * word, directional_count); index < min(32 * word + 32, light_count); index++) {
            vec4 inside = vec4(lights[index].position, 1) * sides;
            if (all(greaterThan(inside, vec4(-fog_reach(lights[index].range))))) bits |= 1u << (index & 31);
        }
        fog_tiles[fog_tile_start(tile) + word] = bits;
    }
}
