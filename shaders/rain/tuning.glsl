#ifndef RAIN_TUNING
#define RAIN_TUNING

#include "lib/frame.glsl"
#include "lib/view.glsl"
#include "rain/random.glsl"
#include "rain/wetness.glsl"

uniform Rain {
    vec3 color;
    float amount;
    vec3 wind;
    vec3 travel;
} rain;

// Thins out `count` things, the last ones first, as the rain eases.
float falling(int index, int count) {
    return saturate(rain.amount * wet_share() * count - index);
}

#endif
