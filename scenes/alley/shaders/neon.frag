// Lettering and a border as glowing tubes, with the light that they spill on their board.

uniform sampler2D letters;
uniform Params { vec2 extent; float rows; vec3 tint; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    // The lettering's rows are 11 units apart, and the sign's 8.
    vec2 point = uv * extent;
    float row = clamp(floor((point.y - 2.0) / 8.0), 0.0, rows - 1.0);
    vec2 at = vec2(uv.x, (point.y + 3.0 * row - 0.5) / (11.0 * rows));

    vec2 outside = abs(point - 0.5 * extent) - 0.5 * extent + 2.0;
    float to_border = abs(length(max(outside, 0.0)) - 1.1);
    float tube = max(textureLod(letters, at, 0.0).r, 1.0 - smoothstep(0.1, 0.22, to_border));
    float spill = 0.2 * textureLod(letters, at, 3.5).r + 0.05 * exp(-2.0 * to_border);
    color = vec4(mix(tint * spill, mix(tint, vec3(1), 0.04), tube), 1);
}
