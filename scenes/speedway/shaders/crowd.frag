// A row of spectators in rain jackets, with some seats empty.

#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

const vec2 SEATS = vec2(32, 2);
const vec3 JACKETS[8] = vec3[](
    vec3(0.5, 0.04, 0.03), vec3(0.6, 0.45, 0.06), vec3(0.05, 0.12, 0.35), vec3(0.5), vec3(0.025), vec3(0.1, 0.13, 0.1),
    vec3(0.04, 0.05, 0.1), vec3(0.16, 0.17, 0.2));

void main() {
    vec3 who = cell_random(vec2(uv.x * SEATS.x, 0), SEATS), how = cell_random(vec2(uv.x * SEATS.x, 1), SEATS);
    vec2 point = vec2(fract(uv.x * SEATS.x) - 0.5, 2.0 * (1.0 - uv.y) + 0.5 * who.y);
    bool head = distance(point, vec2(0.15 * (how.x - 0.5), 1.68)) < 0.21;
    bool body = length(vec2(point.x, max(point.y - 1.08, 0.0))) < 0.42;
    vec3 skin = mix(vec3(0.75, 0.47, 0.33), vec3(0.25, 0.13, 0.08), how.y * how.y);
    vec3 jacket = JACKETS[int(who.x * 8.0)] * (0.2 + 0.6 * point.y) * (0.6 + 0.6 * how.z);
    color = vec4(point.y > 1.48 && point.y < 1.76 ? 0.7 * skin : jacket, (head || body) && who.z > 0.14);
}
