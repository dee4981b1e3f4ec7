// Cyan, magenta and yellow dots on a diagonal grid, each as large as its ink is dark.

uniform sampler2D source;
uniform Params { float rows; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec2 size = vec2(textureSize(source, 0));
    vec2 grid = mat2(1, 1, -1, 1) * (uv * size) * (sqrt(0.5) * rows / size.y);
    vec3 radius = 0.72 * sqrt(max(1.0 - sqrt(texture(source, uv).rgb), 0.0));
    float edge = 0.7 * rows / size.y;
    vec3 paper = smoothstep(radius - edge, radius + edge, vec3(length(fract(grid) - 0.5)));
    color = vec4(mix(vec3(0.02), vec3(0.95, 0.92, 0.85), paper * paper), 1);
}
