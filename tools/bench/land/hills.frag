#include "sky/pattern.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out float height;

void main() {
    height = pattern_octaves(uv * 5.0, 8);
}
