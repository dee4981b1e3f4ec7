// The X and Z of the land's normal.

#include "terrain/heights.glsl"

layout(location = 0) out vec2 normal;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec3 along_x = terrain_point(texel + ivec2(1, 0)) - terrain_point(texel - ivec2(1, 0));
    vec3 along_z = terrain_point(texel + ivec2(0, 1)) - terrain_point(texel - ivec2(0, 1));
    normal = normalize(vec3(-along_x.y / along_x.x, 1.0, -along_z.y / along_z.z)).xz;
}
