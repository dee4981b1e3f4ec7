// Four patterns that keep large surfaces from repeating: blotches, streaks, patches and speckle.

#include "bake/noise.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 stains;

void main() {
    stains = vec4(fractal_noise(uv, vec2(4), 4), fractal_noise(uv, vec2(24, 2), 3),
                  fractal_noise(uv + 0.3, vec2(3), 6), fractal_noise(uv, vec2(32), 3));
}
