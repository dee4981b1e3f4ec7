#ifndef LIGHTING_LIGHTS
#define LIGHTING_LIGHTS

// The loops over lights. The shader that includes this defines `receive_light`, which they call for each.
// They test at the bottom, because a CPU driver runs a whole body once more to find that a test at the top fails.

#include "lib/view.glsl"
#include "lighting/source.glsl"
#include "lighting/types.glsl"
#include "shadows/cube.glsl"
#include <aperture>
#include <light_medium>
#include <sun_shadows>

#ifdef CLUSTER_WORDS
#include "clusters/walk.glsl"
#else
#define listed_source(index) source_of(lights[index])
#endif

void receive_light(Surface s, Incident light, inout Lit lit);

// Light `index`, which is below `directional_count`.
Incident directional_light(Surface s, uint index) {
    Source source = listed_source(index);
    Incident light = Incident(source.position, source.color, 1.0, true);
#if defined(HAS_SUN_SHADOWS) && !defined(NO_SHADOWS)
    if (source.shadow == 0.0) light.visibility = sun_shadow(s.position, s.geometric_normal);
#endif
#if defined(HAS_APERTURE) && !defined(NO_APERTURE)
    light.visibility *= aperture_visibility(s.position, light.direction, source.radius);
#endif
    return light;
}

void add_directional_lights(Surface s, inout Lit lit) {
    if (directional_count == 0) return;
    uint index = 0;
    do receive_light(s, directional_light(s, index), lit);
    while (++index < directional_count);
}

void add_local_light(Surface s, Source source, ShadowBias bias, inout Lit lit) {
    vec3 to_light = source.position - s.position;
    float squared = max(dot(to_light, to_light), 1e-12), inverse = inversesqrt(squared), distance = squared * inverse;
    vec3 direction = to_light * inverse;
    float reach = squared * source.inverse_range_squared, falloff = saturate(1.0 - reach * reach);
    float cone = saturate(source.cone.w - dot(direction, source.cone.xyz));
    falloff *= cone * cone / dot(source.attenuation, vec3(1, distance, squared));
#ifdef HAS_LIGHT_MEDIUM
    falloff *= light_transmittance(s.position, direction, distance);
#endif
    Incident light = Incident(direction, source.color * falloff, 1.0, false);
#if defined(CUBE_SHADOWS) && !defined(NO_SHADOWS)
    bool matters = source.shadow >= 0.0 && falloff > 0.0;
#ifdef LIT_FROM_FRONT_ONLY
    matters = matters && dot(s.normal, direction) > 0.0;
#endif
    // A CPU driver takes the tap either way. Aimed at one texel, it at least finds that in the cache.
    vec3 from_light = -to_light * float(matters) + vec3(1e9 - 1e9 * float(matters), 0, 0);
    if (matters) light.visibility = cube_shadow(int(source.shadow), from_light, bias, source.radius);
#endif
    lit.diffuse += light.color * (source.ambient * s.occlusion * (1.0 / PI));
    receive_light(s, light, lit);
}

// Point and spot lights.
void add_local_lights(Surface s, inout Lit lit) {
    ShadowBias bias = shadow_bias(s);
#ifdef CLUSTER_WORDS
    ivec2 at = cell_of(s.position);
    uvec2 word = uvec2(0, WORD_MORE);
    do {
        word = next_word(word.y, at);
        do {
            // Keep this exit inside: with only the one below, SwiftShader spoils the sums of pixels that finish early.
            if (word.x == 0) break;
            add_local_light(s, listed_source((word.y & WORD_FIRST) + findLSB(word.x)), bias, lit);
            word.x &= word.x - 1;
        } while (word.x != 0);
    } while (word.y >= WORD_MORE);
#else
    for (uint index = directional_count; index < light_count; index++) {
        add_local_light(s, listed_source(index), bias, lit);
    }
#endif
}

#endif
