// Rows of worn granite setts.

#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;  // alpha is the height again, for the puddles
layout(location = 1) out float height;

const vec2 STONES = vec2(11, 16);

void main() {
    // Bending the grid makes the rows wander, and the stones differ in length.
    float row_bend = gradient_noise(uv, vec2(3, 4)) * 0.035 + gradient_noise(uv, vec2(22)) * 0.012;
    float row = floor((uv.y + row_bend) * STONES.y);
    float slide = value_noise(vec2(uv.x, row / STONES.y), vec2(7, STONES.y)) * 0.08;
    Brick stone = bricks(uv + vec2(slide + gradient_noise(uv + 0.5, vec2(22)) * 0.012, row_bend), STONES, 0.5);

    vec2 across = stone.local * 2.0 - 1.0, rim = pow(abs(across) * vec2(1.04, 1.06) + 1e-4, vec2(6, 4.5));
    float dome = sqrt(max(1.0 - rim.x - rim.y, 0.0)), grain = fractal_noise(uv, vec2(48), 3);
    height = dome * (0.55 + 0.25 * stone.random.x + dot(across, stone.random.yz - 0.5) * 0.2 + 0.16 * grain);

    vec3 granite = mix(vec3(0.62, 0.66, 0.74), vec3(0.8, 0.7, 0.6), stone.random.y) * (0.5 + 0.6 * stone.random.z);
    color = vec4(mix(vec3(0.1, 0.1, 0.07), granite * (0.5 + grain), smoothstep(0.15, 0.7, dome)), height);
}
