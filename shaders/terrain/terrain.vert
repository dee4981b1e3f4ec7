#include "terrain/quadtree.glsl"

layout(std430) readonly buffer Patches {
    uvec4 command;
    uint patches[];
};

layout(location = 0) out vec3 position;

out gl_PerVertex {
    vec4 gl_Position;
    float gl_ClipDistance[2];
};

void main() {
    ivec3 chosen = unpack_patch(patches[gl_InstanceIndex]);
    int level = chosen.z;
    int along = clamp(gl_VertexIndex % ROW_VERTICES - 1, 0, ROW_VERTICES - 3);
    ivec2 corner = chosen.xy * PATCH_CELLS + ivec2(along >> 1, gl_VertexIndex / ROW_VERTICES + (along & 1));

    // Odd vertices slide onto even ones as the patch nears the range of its parent, so where the two levels meet they
    // have the same edge. The slide starts beyond the farthest point at which a finer patch can touch this one.
    vec2 texel = vec2(corner << level);
    float away = camera_distance(texel, texel) / patch_texels(level);
    float start = 0.5 * quadtree.range + 1.42, end = 0.99 * quadtree.range;
    float slide = level == quadtree.levels - 1 ? 0.0 : max((away - start) / (end - start), 0.0);
    vec3 own = terrain_point(corner << level), even = terrain_point((corner & ~1) << level);
    position = slide < 1.0 ? own + (even - own) * slide : even;

    gl_Position = view.world_to_clip * vec4(position, 1.0);
    // Water is opaque, so what lies well under it need not be shaded.
    float margin = 0.002 * (relief.high - relief.low) + relief.trough;
    gl_ClipDistance[0] = view.position.y > relief.level + margin ? min(position.y - relief.level + margin, 1e9) : 1.0;
#ifdef VIEW_CLIPPED
    gl_ClipDistance[1] = dot(view.clip_plane, vec4(position, 1.0));
#else
    gl_ClipDistance[1] = 1.0;
#endif
}
