// A drop is a small lens: it shows a wide part of the picture upside down.

#include "lib/math.glsl"

uniform sampler2D behind;

layout(location = 0) in vec2 place;
layout(location = 1) flat in vec4 drop;
layout(location = 0) out vec4 color;

void main() {
    // Heavier at the bottom, and never quite round.
    vec2 bulge = place * vec2(1.2 - 0.2 * place.y, 1.08) + 0.06 * sin(3.0 * place.yx + drop.w);
    float rim = dot(bulge, bulge);
    vec3 seen = textureLod(behind, drop.xy - bulge * (0.04 + 0.1 * rim), 0.0).rgb;
    seen *= 1.05 + rim * (0.3 * bulge.y - 0.2);
    color = vec4(seen, 1) * (0.85 * drop.z * (1.0 - smoothstep(0.55, 1.0, rim)));
}
