// Glazed tiles in matte grout: their colour, their normals, and a specular map.

#include "bake/noise.glsl"
#include "bake/normal.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 specular;

const vec2 CELLS = vec2(20, 10);

// From 0 in a joint to 0.5 in the middle of a diamond.
float inset(vec2 at) {
    vec2 diamond = fract(at * CELLS * mat2(0.5, 0.5, 0.5, -0.5));
    return min(min(diamond.x, 1.0 - diamond.x), min(diamond.y, 1.0 - diamond.y));
}

float height(vec2 at) {
    return 0.005 * smoothstep(0.02, 0.22, inset(at));
}

void main() {
    vec2 cell = floor(uv * CELLS * mat2(0.5, 0.5, 0.5, -0.5));
    float band = mod(cell.x - cell.y, 3.0), glazed = smoothstep(0.03, 0.06, inset(uv));
    vec3 glaze = band < 1.0 ? vec3(0.75, 0.72, 0.62) : band < 2.0 ? vec3(0.02, 0.13, 0.48) : vec3(0.02, 0.4, 0.42);
    color = vec4(mix(vec3(0.2, 0.16, 0.12), glaze * (0.8 + 0.4 * gradient_noise(uv, 2.0 * CELLS)), glazed), 1);
    normal = vec4(NORMAL_FROM_HEIGHT(height, uv), 1);
    specular = vec4(glazed * (band < 1.0 ? 0.1 : 0.9), 0, 0, 0.5 * glazed);
}
