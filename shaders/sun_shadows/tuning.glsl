#ifndef SUN_SHADOWS_TUNING
#define SUN_SHADOWS_TUNING

uniform SunTuning {
    float radius;
    float bias;
    float normal_bias;
    float bleed;
    float exponent;
} sun_tuning;

// What the variance and exponential filters average in place of a depth. Centring it keeps the most precision.
vec2 sun_moments(float depth) {
    float away = 0.5 - depth;
#ifdef SUN_FILTER_EXPONENTIAL
    return vec2(exp(sun_tuning.exponent * away), 0);
#else
    return vec2(away, away * away);
#endif
}

#endif
