layout(location = 0) flat in vec4 ends;
layout(location = 1) flat in vec4 pen;
layout(location = 0) out vec4 color;

void main() {
    vec2 along = ends.zw - ends.xy, offset = gl_FragCoord.xy - ends.xy;
    float away = distance(offset, along * clamp(dot(offset, along) / max(dot(along, along), 1e-6), 0.0, 1.0));
    color = vec4(pen.rgb, 1) * clamp(pen.w + 0.5 - away, 0.0, 1.0);
}
