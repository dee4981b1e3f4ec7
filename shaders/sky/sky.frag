#include "lib/view.glsl"
#include "sky/sky.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    float pixel = view.orthographic != 0 ? 0.002 : 2.0 * view.texel.y / abs(view.view_to_clip[1][1]);
    color = vec4(sky_color(view_ray(uv), pixel), 1.0);
}
