#ifndef SKY_LIGHT
#define SKY_LIGHT

#include "sky/gradient.glsl"

// The `sky_light` slot. Leaning up keeps the thin bright band at the horizon from lighting walls all by itself.
vec3 sky_light(vec3 normal) {
    return sky_gradient(normalize(normal + vec3(0.0, 0.5, 0.0)));
}

#endif
