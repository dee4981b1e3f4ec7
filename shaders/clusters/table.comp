// Copies the lights into an image, which a CPU driver reads several times faster than a buffer, and finds the depths
// that they span.

#include "clusters/grid.glsl"
#include "lighting/source.glsl"

layout(local_size_x = 64) in;
layout(rgba32ui) writeonly uniform uimage2D light_table;
layout(std430) writeonly buffer ClusterRange { vec2 cluster_range; };

shared vec2 spans[gl_WorkGroupSize.x];

void main() {
    vec2 span = vec2(1e30, 0);
    for (uint index = gl_LocalInvocationIndex; index < light_count; index += gl_WorkGroupSize.x) {
        Source source = source_of(lights[index]);
        ivec2 at = table_texel(index);
        imageStore(light_table, at, floatBitsToUint(vec4(source.position, source.inverse_range_squared)));
        imageStore(light_table, at + ivec2(1, 0), floatBitsToUint(vec4(source.color, source.shadow)));
        imageStore(light_table, at + ivec2(2, 0), floatBitsToUint(source.cone));
        uint halves = packHalf2x16(vec2(source.radius, source.ambient));
        imageStore(light_table, at + ivec2(3, 0), uvec4(floatBitsToUint(source.attenuation), halves));

        float depth = view_depth(source.position), range = lights[index].range;
        // A light that reaches very far would leave few slices for the others.
        vec2 reached = vec2(depth - range, depth + min(range, abs(depth)));
        if (index < directional_count || depth + range <= 0.0) continue;
        span = vec2(min(span.x, reached.x), max(span.y, reached.y));
    }
    spans[gl_LocalInvocationIndex] = span;
    barrier();
    if (gl_LocalInvocationIndex != 0) return;

    for (uint other = 1; other < gl_WorkGroupSize.x; other++) {
        span = vec2(min(span.x, spans[other].x), max(span.y, spans[other].y));
    }
    float far = max(span.y, 2.0 * view.near), near = clamp(span.x, 0.0, 0.9 * far);
    float scale = (exp2(SLICE_OCTAVES) - 1.0) / max(far - near, 1e-6);
    cluster_range = vec2(scale, 1.0 - near * scale);
}
