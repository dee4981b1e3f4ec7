// Shows the second chemical as a lit relief.

uniform sampler2D dish;
uniform Params { vec3 ground; vec3 coral; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    float amount = texture(dish, uv).g;
    float slope = texture(dish, uv + 0.7 / vec2(textureSize(dish, 0))).g - amount;
    color = vec4(mix(ground, coral, smoothstep(0.1, 0.3, amount)) * max(0.8 + 6.0 * slope, 0.0), 1);
}
