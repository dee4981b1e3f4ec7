#ifndef CLUSTERS_TABLE
#define CLUSTERS_TABLE

// What table.comp wrote.

#include "clusters/grid.glsl"
#include "lighting/source.glsl"

uniform sampler2D light_table;
layout(std430) readonly buffer ClusterRange { vec2 cluster_range; };

Source listed_source(uint index) {
    ivec2 at = table_texel(index);
    vec4 place = texelFetch(light_table, at, 0), color = texelFetch(light_table, at + ivec2(1, 0), 0);
    vec4 cone = texelFetch(light_table, at + ivec2(2, 0), 0), rest = texelFetch(light_table, at + ivec2(3, 0), 0);
    return Source(place.xyz, place.w, color.rgb, color.a, cone, rest.xyz, rest.w);
}

#endif
