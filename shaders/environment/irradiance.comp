// Projects the sky onto nine polynomials of the normal (Ramamoorthi and Hanrahan's irradiance environment maps).

#include "environment/harmonics.glsl"

layout(local_size_x = 9) in;

uniform samplerCube source;
uniform Params { float mip; };
writeonly buffer Irradiance { vec4 irradiance[9]; };

const int SAMPLES = 1024;
// For each polynomial: the square of its normalising factor, times 4 pi, times its band's share of a cosine lobe.
const float WEIGHTS[9] = float[](1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.9375, 0.3125);

void main() {
    uint term = gl_LocalInvocationIndex;
    vec3 sum = vec3(0);
    for (int i = 0; i < SAMPLES; i++) {
        float y = 1.0 - (2.0 * i + 1.0) / SAMPLES;
        float turn = 6.2831853 * fract(i * 0.61803399);
        vec3 direction = vec3(cos(turn), 0, sin(turn)) * sqrt(1.0 - y * y) + vec3(0, y, 0);
        sum += textureLod(source, direction, mip).rgb * harmonics(direction)[term];
    }
    irradiance[term] = vec4(sum * (WEIGHTS[term] / SAMPLES), 0);
}
