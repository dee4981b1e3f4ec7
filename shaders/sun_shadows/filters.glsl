#ifndef SUN_SHADOWS_FILTERS
#define SUN_SHADOWS_FILTERS

// Each filter defines `sun_filter`, the light that reaches a place (uv, layer, depth); SUN_REACH, how many
// texels away it reads; and SUN_LIFT, how many texels a surface that the sun grazes must be lifted.

#include "lib/math.glsl"
#include "sun_shadows/tuning.glsl"

#if defined(SUN_FILTER_VARIANCE) || defined(SUN_FILTER_EXPONENTIAL)

uniform sampler2DArray sun_map;

#define SUN_REACH (sun_tuning.radius + 1.0)
// A plane does not shadow itself in an average of its depths, however wide.
#define SUN_LIFT 0.5

float sun_filter(vec4 place) {
    vec2 mean = textureLod(sun_map, place.xyz, 0.0).rg;
    float own = sun_moments(place.w).x;
#ifdef SUN_FILTER_EXPONENTIAL
    // Annen and others' exponential shadow maps.
    return saturate(mean.x / own);
#else
    // Donnelly and Lauritzen's variance shadow maps: Chebyshev's bound on the share of casters that lie behind.
    float variance = max(mean.y - mean.x * mean.x, 1e-7), behind = max(own - mean.x, 0.0);
    return saturate((variance / (variance + behind * behind) - sun_tuning.bleed) / (1.0 - sun_tuning.bleed));
#endif
}

#else

uniform sampler2DArrayShadow sun_map;

#define SUN_LIFT SUN_REACH

// A material's `shadow_filter` wins over the effect's.
#if defined(SHADOW_FILTER_HARD) || !defined(HAS_SHADOW_FILTER) && defined(SUN_FILTER_HARD)

#define SUN_REACH 0.75

float sun_filter(vec4 place) {
    return texture(sun_map, vec4((floor(place.xy * SUN_MAP_SIZE) + 0.5) / SUN_MAP_SIZE, place.zw));
}

#elif defined(SHADOW_FILTER_BILINEAR) || !defined(HAS_SHADOW_FILTER) && defined(SUN_FILTER_BILINEAR)

#define SUN_REACH 1.4

float sun_filter(vec4 place) {
    return texture(sun_map, place);
}

#elif defined(SHADOW_FILTER_CUBIC) || !defined(HAS_SHADOW_FILTER) && defined(SUN_FILTER_CUBIC)

#define SUN_REACH 2.4

// A B-spline over 4x4 texels from four bilinear taps, after Sigg and Hadwiger.
float sun_filter(vec4 place) {
    vec2 texel = place.xy * SUN_MAP_SIZE - 0.5, base = floor(texel), t = texel - base, u = 1.0 - t;
    vec2 first = u * u * u / 6.0, second = 2.0 / 3.0 - t * t * (1.0 - 0.5 * t), last = t * t * t / 6.0;
    vec2 weight = 1.0 - first - second;
    vec2 low = (base - 0.5 + second / (first + second)) / SUN_MAP_SIZE;
    vec2 high = (base + 1.5 + last / weight) / SUN_MAP_SIZE;
    float top = mix(texture(sun_map, vec4(low, place.zw)), texture(sun_map, vec4(high.x, low.y, place.zw)), weight.x);
    float end = mix(texture(sun_map, vec4(low.x, high.y, place.zw)), texture(sun_map, vec4(high, place.zw)), weight.x);
    return mix(top, end, weight.y);
}

#else

#ifdef SHADOW_FILTER_SOFT
#define SUN_RADIUS (2.0 * sun_tuning.radius)
#else
#define SUN_RADIUS sun_tuning.radius
#endif
#define SUN_REACH (SUN_RADIUS + 1.0)

// No two of these are closer than 0.41. The disk is not turned from pixel to pixel, which would make edges crawl.
const vec2 SUN_DISK[16] = vec2[](
    vec2(-0.370, -0.149), vec2(0.287, -0.855), vec2(-0.275, -0.945), vec2(0.161, -0.248),
    vec2(-0.795, 0.520), vec2(-0.467, 0.808), vec2(0.441, 0.854), vec2(0.860, -0.075),
    vec2(-0.876, -0.265), vec2(-0.084, 0.565), vec2(0.768, 0.512), vec2(-0.152, -0.534),
    vec2(0.459, 0.076), vec2(0.639, -0.579), vec2(0.036, 0.988), vec2(-0.683, -0.675)
);

float sun_filter(vec4 place) {
    float sum = 0.0;
    for (int i = 0; i < 16; i++) sum += texture(sun_map, place + vec4(SUN_DISK[i] * (SUN_RADIUS / SUN_MAP_SIZE), 0, 0));
    return sum / 16.0;
}

#endif
#endif
#endif
