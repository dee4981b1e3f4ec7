// Blurs the canopies, as seen from above, into the share of sky that they cover, and that share times their height.

#include "lib/view.glsl"

uniform sampler2D tops;
uniform Params { float radius; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec2 cover;

const int TAPS = 16;

void main() {
    cover = vec2(0);
    for (int i = 0; i < TAPS; i++) {
        float turn = 2.3999632 * i;
        float depth = textureLod(tops, uv + vec2(cos(turn), sin(turn)) * (radius * (i + 0.5) / TAPS), 0.0).r;
        if (depth > 0.0) cover += vec2(1, view.position.y - linear_depth(depth)) / TAPS;
    }
}
