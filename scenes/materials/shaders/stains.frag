#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(0.45 * fractal_noise(uv, vec2(5, 3), 6) + 0.25 * fractal_noise(uv, vec2(32, 3), 3)
        + 0.3 * gradient_noise(uv, vec2(96)));
}
