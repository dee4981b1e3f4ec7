// Turns an image of heights into a normal map.

#include "bake/normal.glsl"

uniform sampler2D heights;
uniform Params { float depth; int channel; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(normal_from_image(heights, channel, uv, depth), 1.0);
}
