#ifndef CLUSTERS_TABLE
#define CLUSTERS_TABLE

// What table.comp wrote.

#include "clusters/grid.glsl"
#include "lighting/source.glsl"

layout(rgba32ui) readonly uniform uimage2D light_table;
layout(std430) readonly buffer ClusterRange { vec2 cluster_range; };

Source listed_source(uint index) {
    ivec2 at = table_texel(index);
    vec4 place = uintBitsToFloat(imageLoad(light_table, at));
    vec4 color = uintBitsToFloat(imageLoad(light_table, at + ivec2(1, 0)));
    vec4 cone = uintBitsToFloat(imageLoad(light_table, at + ivec2(2, 0)));
    uvec4 rest = imageLoad(light_table, at + ivec2(3, 0));
    vec2 halves = unpackHalf2x16(rest.w);
    return Source(place.xyz, place.w, color.rgb, color.a, cone, uintBitsToFloat(rest.xyz), halves.x, halves.y);
}

#endif
