// The `distance` and `height` models.

#include "fog/medium.glsl"

vec4 fog_along(vec3 eye, vec3 ray, float span) {
    return fog_haze(eye, ray, span);
}
