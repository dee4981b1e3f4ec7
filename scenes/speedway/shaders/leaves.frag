// A spray of leaves on the left, blades of grass on the right, and a solid strip for bark. Vertices give the colour.

#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

vec2 leaves(vec2 point) {
    Cell leaf = cell_noise(point, vec2(17), 1.0);
    float thick = 1.15 - 2.3 * distance(point, vec2(0.5)) + 1.5 * (gradient_noise(point, vec2(5)) - 0.5);
    bool there = leaf.random.x < 1.6 * thick && leaf.center < 0.62 && distance(point, vec2(0.5)) < 0.49;
    return vec2(0.55 + 0.45 * leaf.random.y, there);
}

vec2 blades(vec2 point) {
    float up = 1.0 - point.y, across = (0.5 + (point.x - 0.5) / (0.75 + 0.25 * up)) * 18.0;
    vec3 blade = cell_random(vec2(across, 0), vec2(64));
    bool there = abs(fract(across) - 0.5) < 0.6 * (1.0 - up / mix(0.45, 1.0, blade.x)) && abs(across - 9.0) < 9.0;
    return vec2(0.5 + 0.3 * up + 0.2 * blade.y, there);
}

void main() {
    vec2 point = vec2(fract(2.0 * uv.x), uv.y);
    color = uv.x < 0.5 ? leaves(point).xxxy : uv.x < 0.975 ? blades(point).xxxy : vec4(1);
}
