// Old bricks in a running bond. A house's colour tints them.

#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;  // alpha is 0 in the mortar
layout(location = 1) out float height;

void main() {
    Brick brick = bricks(uv, vec2(8, 24), 0.5);
    float grain = fractal_noise(uv, vec2(32), 3);
    float face = smoothstep(0.001, 0.005, min(brick.edge.x, brick.edge.y) + (grain - 0.55) * 0.007);
    float skew = (brick.local.x - 0.5) * (brick.random.y - 0.5);
    height = face * (0.55 + 0.25 * brick.random.x + 0.15 * skew) + 0.3 * grain;

    float burnt = brick.random.z < 0.14 ? 0.4 : 0.6 + 0.4 * brick.random.z;
    vec3 clay = mix(vec3(1, 0.8, 0.7), vec3(0.85, 1, 1), brick.random.y) * burnt * (0.55 + 0.8 * grain);
    color = vec4(clay, face);
}
