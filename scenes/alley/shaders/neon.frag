// Glowing tubes along line segments, with the light that they spill on their board.

uniform Params { vec4 strokes[64]; int count; vec2 extent; vec3 tint; float thickness; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec2 point = uv * extent;
    float away = 1e3;
    for (int i = 0; i < count; i++) {
        vec2 from = point - strokes[i].xy, along = strokes[i].zw - strokes[i].xy;
        away = min(away, length(from - along * clamp(dot(from, along) / dot(along, along), 0.0, 1.0)));
    }
    float tube = 1.0 - smoothstep(0.6, 1.2, away / thickness);
    color = vec4(mix(tint * 0.08 * exp(-0.35 * away / thickness), mix(tint, vec3(1), 0.06), tube), 1);
}
