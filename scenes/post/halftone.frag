// Cyan, magenta and yellow dots, each ink on a grid at its own angle.

uniform sampler2D source;
uniform Params { float rows; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

float paper_showing(float brightness, float degrees) {
    vec2 size = vec2(textureSize(source, 0));
    float s = sin(radians(degrees)), c = cos(radians(degrees));
    vec2 grid = mat2(c, s, -s, c) * uv * size * rows / size.y;
    float radius = 0.72 * sqrt(max(1.0 - sqrt(brightness), 0.0)), edge = 0.7 * rows / size.y;
    return smoothstep(radius - edge, radius + edge, length(fract(grid) - 0.5));
}

void main() {
    vec3 picture = texture(source, uv).rgb;
    vec3 paper = vec3(paper_showing(picture.r, 15.0), paper_showing(picture.g, 75.0), paper_showing(picture.b, 0.0));
    color = vec4(mix(vec3(0.02), vec3(0.95, 0.92, 0.85), paper * paper), 1);
}
