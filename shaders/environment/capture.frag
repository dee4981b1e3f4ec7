// The sky on the faces of a cube.

#include "lib/view.glsl"
#include "sky/sky.glsl"

uniform Capture {
    vec3 ground;
    float intensity;
} capture;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 ray = view_ray(uv);
    vec3 light = sky_environment(ray) * capture.intensity * mix(vec3(1), capture.ground, smoothstep(0.0, 0.04, -ray.y));
    // Half floats end at 65,504, and one infinite texel would spread through every mip.
    color = vec4(clamp(light, 0.0, 6e4), 1);
}
