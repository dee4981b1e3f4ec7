// Stores what the nearest surface is like, for later passes to light.

uniform Material { vec3 color; float roughness; };

layout(location = 2) in vec3 normal;
layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normal_and_roughness;

void main() {
    albedo = vec4(color, 1);
    normal_and_roughness = vec4(normalize(normal), roughness);
}
