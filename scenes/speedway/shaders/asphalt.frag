// The road's colour from edge to edge. Its alpha is how much water stands there, which masks the reflection.

#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    float patches = fractal_noise(uv, vec2(4, 9), 5), streaks = fractal_noise(uv, vec2(40, 3), 3);
    float rubber = exp(-14.0 * pow(uv.x - 0.5, 2.0)) * smoothstep(0.35, 0.7, streaks);
    float tone = 0.085 * (0.75 + 0.5 * fractal_noise(uv, vec2(16, 40), 3)) * (1.0 - 0.5 * rubber);

    // The camber drains the middle, and tyres sweep lines through what is left.
    float depth = patches + 0.4 * pow(abs(uv.x - 0.5), 1.5) + 0.25 * (streaks - 0.5);
    float puddle = smoothstep(0.53, 0.6, depth);
    color = vec4(tone * vec3(1, 1, 1.06), mix(0.3 + 0.45 * smoothstep(0.3, 0.55, depth), 1.0, puddle));
}
