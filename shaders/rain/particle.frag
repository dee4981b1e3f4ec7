#include "lib/math.glsl"

layout(location = 0) in vec3 place;
layout(location = 1) flat in vec4 tint;
layout(location = 2) in vec2 grain;
layout(location = 0) out vec4 color;

void main() {
#if defined(RAIN_WAKES)
    // The tyre leaves a dull, dark band between two ridges of white water.
    float across = abs(place.x), fresh = saturate(1.0 - place.z);
    vec2 swell = abs(fract(grain * mat2(0.83, 0.31, -0.37, 0.59) + sign(place.x) * 0.2) - 0.5);
    float ridge = saturate(1.0 - abs(across - 0.4 - 0.5 * swell.x) / 0.35) * (0.1 + 1.6 * swell.y) * fresh * fresh;
    float band = saturate(2.0 - 3.0 * across) * fresh;
    color = vec4(tint.rgb * (0.7 * ridge + 0.08 * band), saturate(0.7 * ridge + band)) * tint.a;
#elif defined(RAIN_SPRAY)
    float inside = saturate(1.0 - dot(place.xy, place.xy));
    // Wisps along the stroke, from two crossed zigzags.
    vec2 zigzag = abs(fract(grain * mat2(1, 0.4, -0.63, 0.9)) - 0.5);
    float wisps = 0.25 + 12.0 * zigzag.x * zigzag.y;
    color = vec4(tint.rgb, 1) * saturate(tint.a * inside * inside * wisps * saturate(3.0 * place.z));
#else
    color = vec4(tint.rgb, 1) * (tint.a * saturate(1.0 - abs(place.x)) * saturate(1.0 - place.y * place.y));
#endif
}
