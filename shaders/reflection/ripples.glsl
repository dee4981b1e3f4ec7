#ifndef REFLECTION_RIPPLES_GLSL
#define REFLECTION_RIPPLES_GLSL

#include "rain/random.glsl"
#include "reflection/tuning.glsl"

// The slope of one spreading ring in each cell of a grid. A ring dies before it leaves its cell.
vec2 ripple_rings(vec2 point) {
    vec2 cell = floor(point);
    vec3 random = quick_random(cell);
    vec2 away = point - cell - 0.35 - 0.3 * random.xy;
    float age = fract(1.4 * reflection.time + random.z), reach = length(away) + 1e-4;
    float front = clamp((reach - 0.27 * age) / 0.08, -1.0, 1.0), envelope = 1.0 - front * front;
    return away / reach * (front * (1.0 - 4.0 * front * front) * envelope * (1.0 - age) * min(8.0 * age, 1.0));
}

// `point` is in cells. Rings that are smaller than a pixel would only sparkle, so they fade out.
vec2 ripple_slope(vec2 point) {
    vec2 slope = ripple_rings(point);
#ifndef QUALITY_LOW
    const mat2 TURN = mat2(0.8, 0.6, -0.6, 0.8);
    slope += ripple_rings(TURN * point + 17.3) * TURN;
#endif
    vec2 pixel = fwidth(point);
    return slope * 0.4 * (1.0 - smoothstep(0.04, 0.25, max(pixel.x, pixel.y)));
}

#endif
