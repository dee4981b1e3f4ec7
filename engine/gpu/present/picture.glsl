#version 450
// Encodes a linear picture for the display.

#ifdef VERTEX
layout(location = 0) out vec2 uv;

void main() {
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;
    gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
}
#else
layout(binding = 0) uniform sampler2D picture;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 linear = clamp(textureLod(picture, uv, 0.0).rgb, 0.0, 1.0);
#ifdef GAMMA2
    color = vec4(sqrt(linear), 1.0);
#else
    vec3 curve = 1.055 * pow(max(linear, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    color = vec4(mix(curve, 12.92 * linear, lessThan(linear, vec3(0.0031308))), 1.0);
#endif
}
#endif
