// Averages the jittered samples of shafts over 3x3 pixels of one surface.

#include "fog/depth.glsl"

uniform sampler2D glow;

layout(location = 0) out vec4 fragment;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), size = textureSize(glow, 0);
    // At the border the window moves inward, to keep all nine offsets.
    ivec2 corner = clamp(pixel - 1, ivec2(0), max(size - 3, 0));
    float own = texelFetch(glow, pixel, 0).a;
    vec4 sum = vec4(0);
    for (int i = 0; i < 9; i++) {
        vec4 other = texelFetch(glow, min(corner + ivec2(i % 3, i / 3), size - 1), 0);
        sum += vec4(other.rgb, 1) * clamp(4.0 - unlikeness(own, other.a), 0.0, 1.0);
    }
    fragment = vec4(sum.rgb / sum.a, own);
}
