#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    float dry = smoothstep(0.3, 0.7, fractal_noise(uv, vec2(4), 4));
    vec3 green = mix(vec3(0.07, 0.19, 0.025), vec3(0.2, 0.3, 0.045), dry);
    color = vec4(green * (0.45 + 1.1 * fractal_noise(uv, vec2(48), 3)), 1);
}
