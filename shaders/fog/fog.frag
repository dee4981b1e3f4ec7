// Blends the fog over the picture. With READS_GLOW the lamps' light comes from the glow image.

#extension GL_EXT_control_flow_attributes : require

#include "fog/depth.glsl"
#include "fog/fog.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 fragment;

#ifdef READS_GLOW
uniform sampler2D glow;

// One filtered tap where it agrees with the pixel's depth; at an edge, the texels around it weighted by how well they
// do. Both are turns of one loop, because a CPU driver runs both sides of a branch but does leave a loop.
vec3 read_glow(float own) {
#ifdef MULTISAMPLED
    const int SIDE = 3;  // the texel at a sample's own place may show another surface
#else
    const int SIDE = 2;
#endif
    vec2 size = vec2(textureSize(glow, 0)), point = uv * size, at = point;
    vec2 first = floor(point + 0.5 - 0.5 * float(SIDE)) + 0.5;
    vec4 sum = vec4(0);
    int i = 0, last = SIDE * SIDE;
    [[dont_unroll]] do {
        vec4 other = textureLod(glow, at / size, 0.0);
        float unlike = unlikeness(own, other.a);
        if (i == 0 && unlike < 1.0) last = 0;
        vec2 tent = max(0.55 * float(SIDE) - abs(at - point), 0.0);
        float weight = i == 0 && last > 0 ? 0.0 : tent.x * tent.y / (1.0 + unlike * unlike * unlike);
        // A wire that no texel saw has only its share of the fog that lies before what is behind it.
        // Beyond 50 m or so, more distance adds no glow.
        float share = unlike > 2.0 ? clamp((other.a + 0.02) / (own + 0.02), 0.25, 1.0) : 1.0;
        sum += vec4(other.rgb * share, 1) * weight;
        at = first + vec2(i % SIDE, i / SIDE);
    } while (i++ < last);
    return sum.rgb / sum.a;
}
#endif

void main() {
#ifdef MULTISAMPLED
    float depth = texelFetch(scene_depth, ivec2(gl_FragCoord.xy), gl_SampleID).r;
#else
    float depth = texelFetch(scene_depth, ivec2(gl_FragCoord.xy), 0).r;
#endif
    FogPath path = fog_path_at(uv, depth);
#ifdef READS_GLOW
    vec4 veil = fog_haze(path.eye, path.ray, path.span) + vec4(read_glow(nearness(depth)), 0);
#else
    vec4 veil = fog_along(path.eye, path.ray, path.span);
#endif
    fragment = vec4(veil.rgb, 1.0 - veil.a);
}
