// A matte surface under one soft light.

uniform Material { vec3 color; };
uniform Params { vec3 to_light; };

layout(location = 2) in vec3 normal;
layout(location = 0) out vec4 shaded;

void main() {
    float facing = 0.5 + 0.5 * dot(normalize(normal), normalize(to_light));
    shaded = vec4(color * facing * facing, 1);
}
