// Lifts the darkest tones toward a colour, and dims the corners.

uniform sampler2D source;                        // from `inputs` in scene.lua
uniform Params { vec3 shade; float vignette; };  // from `params`

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 picture = texture(source, uv).rgb;
    float corner = smoothstep(0.3, 0.85, length(uv - 0.5));
    color = vec4(mix(shade, vec3(1), picture) * (1.0 - vignette * corner), 1);
}
