// The picture so far, flipped about the horizon: what a mirror would show if everything were far away.

#include "lib/math.glsl"
#include "lib/view.glsl"
#include "reflection/tuning.glsl"
#include <environment>
#include <fog>

#ifdef MULTISAMPLED
uniform sampler2DMS scenery, scenery_depth;
#define READ(image, uv) texelFetch(image, ivec2(min(uv, 0.9999) * textureSize(image)), 0)
#else
uniform sampler2D scenery, scenery_depth;
#define READ(image, uv) textureLod(image, uv, 0.0)
#endif

layout(location = 0) in vec3 ray;
layout(location = 1) flat in float valid;
layout(location = 0) out vec4 color;

void main() {
    vec4 clip = camera.world_to_clip * vec4(ray, 0);
    vec2 wanted = clip.xy / max(clip.w, 1e-4) * 0.5 + 0.5, uv = saturate(wanted);
    vec3 seen = READ(scenery, uv).rgb;

    // Past the picture's edge there is nothing to flip.
    float outside = saturate(8.0 * distance(wanted, uv));
#ifdef HAS_ENVIRONMENT
    seen = mix(seen, environment_specular(ray, 0.0), outside);
#else
    seen = mix(seen, reflection.grey, outside);
#endif

#ifdef HAS_FOG
    float depth = READ(scenery_depth, uv).r;
    vec3 direction = normalize(ray);
    float span = depth > 0.0 ? linear_depth(depth) / max(dot(direction, camera.forward), 1e-3) : FOG_SKY_SPAN;
    FogPath path = fog_path(view.position, direction, span);
    vec4 veil = fog_along(path.eye, path.ray, path.span);
    seen = seen * veil.a + veil.rgb;
#endif
    color = vec4(mix(reflection.grey, seen, valid), 1);
}
