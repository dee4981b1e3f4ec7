#version 450
// Colours are premultiplied and already encoded, and blend as they are.

#ifdef VERTEX
layout(location = 0) in vec2 position;
layout(location = 1) in vec2 vertex_uv;
layout(location = 2) in vec4 vertex_tint;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;

void main() {
    uv = vertex_uv;
    tint = vertex_tint;
    gl_Position = vec4(position, 0.0, 1.0);
}
#else
layout(binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 tint;
layout(location = 0) out vec4 color;

void main() {
    color = tint * textureLod(source, uv, 0.0);
}
#endif
