// A rectangle around each stroke.

uniform sampler2D strokes;
uniform Params { vec2 size; };

layout(location = 0) flat out vec4 ends;
layout(location = 1) flat out vec4 pen;  // colour and radius

void main() {
    ends = texelFetch(strokes, ivec2(0, gl_InstanceIndex), 0);
    pen = texelFetch(strokes, ivec2(1, gl_InstanceIndex), 0);
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    vec2 pixel = mix(min(ends.xy, ends.zw) - pen.w - 1.0, max(ends.xy, ends.zw) + pen.w + 1.0, corner);
    gl_Position = vec4(pixel / size * 2.0 - 1.0, 0, 1);
}
