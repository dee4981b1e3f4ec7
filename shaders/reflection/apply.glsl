#ifndef REFLECTION_APPLY
#define REFLECTION_APPLY

// How a surface reads the reflection image, whose pixels line up with the camera's.

#include "lib/view.glsl"
#include "lighting/types.glsl"
#include "reflection/ripples.glsl"
#include "reflection/tuning.glsl"
#include <weather>

uniform sampler2D reflection_image, reflection_depth;

vec2 reflection_uv(vec4 clip) {
    return clip.xy / clip.w * 0.5 + 0.5;
}

// How far the surface leans from its mesh, by normal map and ripples.
vec3 reflection_tilt(Surface s) {
    vec3 tilt = s.normal - s.geometric_normal;
#ifdef REFLECTION_RIPPLES
    vec2 slope = ripple_slope(s.position.xz / reflection.ripple_size) * reflection.ripples;
#ifdef HAS_WEATHER
    slope *= wet_share();
#endif
    tilt.xz += slope;
#endif
    return tilt;
}

// A rough floor smears a reflection along the line of sight and hardly across it, which gives wet roads their streaks.
vec3 reflection_blurred(vec2 uv, float angle, float facing) {
#ifdef REFLECTION_TAPS
    float span = 0.5 * abs(view.view_to_clip[1][1]) * angle * reflection.blur;
    vec2 along = (mat3(view.world_to_view) * reflection.normal).xy * vec2(view.size.y * view.texel.x, -1);
    float texels = span * textureSize(reflection_image, 0).y * max(facing, 1.0 / (REFLECTION_TAPS + 1));
    float mip = log2(max(texels, 1.0));
    vec3 sum = vec3(0);
    for (int i = 0; i < REFLECTION_TAPS; i++) {
        sum += textureLod(reflection_image, uv + along * span * ((i + 0.5) / REFLECTION_TAPS - 0.5), mip).rgb;
    }
    return sum / REFLECTION_TAPS;
#else
    return textureLod(reflection_image, uv, 0.0).rgb;
#endif
}

vec3 apply_reflection(vec3 color, Surface s) {
    vec4 clip = view.world_to_clip * vec4(s.position, 1);

    // The share of the light's path that lies beyond the floor. Where a thing touches it, nothing bends or blurs.
    float beyond = 1.0;
#ifdef REFLECTION_CONTACT
    beyond = saturate(1.0 - textureLod(reflection_depth, reflection_uv(clip), 0.0).r * clip.w / clip.z);
#endif

    vec3 normal = normalize(reflection.normal + reflection_tilt(s) * reflection.distortion);
    vec3 bend = reflect(reflect(-s.to_eye, normal), reflection.normal) + s.to_eye;
    vec2 uv = reflection_uv(clip + view.world_to_clip * vec4(bend * (beyond * clip.w), 0));
    float facing = saturate(dot(normal, s.to_eye));
    vec3 mirrored = reflection_blurred(uv, 2.0 * s.roughness * s.roughness * beyond, facing);

    // Near enough to the slope in degrees, and much cheaper than an arc cosine.
    float slope = degrees(distance(s.geometric_normal, reflection.normal));
    mirrored = mix(reflection.grey, mirrored, still_valid(reflection.fade_slope, slope));

    float grazing = (1.0 - facing) * (1.0 - facing);
    float share = s.reflectivity * mix(reflection.fresnel, 1.0, grazing * grazing * (1.0 - facing));
#ifndef ALPHA_MODE_BLEND
    share *= saturate(s.alpha);
#endif
    return mix(color, mirrored, share);
}

#endif
