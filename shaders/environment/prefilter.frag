// One mip of the environment: the sky as a GGX lobe of one roughness sees it (Karis's split sum).

#include "lib/math.glsl"
#include "lib/view.glsl"

uniform samplerCube source;
uniform Params {
    float roughness;
    float source_size;
    int samples;
};

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 normal = view_ray(uv);
    vec3 tangent = normalize(cross(abs(normal.y) < 0.99 ? vec3(0, 1, 0) : vec3(1, 0, 0), normal));
    vec3 bitangent = cross(normal, tangent);
    float alpha2 = max(pow(roughness, 4.0), 1e-9);
    float texel_solid_angle = 4.0 * PI / (6.0 * source_size * source_size);

    vec4 sum = vec4(0);
    for (int i = 0; i < samples; i++) {
        float share = (i + 0.5) / samples;
        float cos2 = (1.0 - share) / (1.0 - share + alpha2 * share);
        float facing = 2.0 * cos2 - 1.0;
        float turn = 2.0 * PI * fract(i * 0.61803399);
        vec3 aside = tangent * cos(turn) + bitangent * sin(turn);
        vec3 light = normal * facing + aside * sqrt(max(1.0 - facing * facing, 0.0));

        // Each sample reads the mip whose texels are as large as the patch that it stands for, short of the coarsest.
        float divisor = 1.0 - cos2 + alpha2 * cos2;
        float solid_angle = 4.0 * PI * divisor * divisor / (alpha2 * samples);
        float mip = min(0.5 * log2(max(solid_angle / texel_solid_angle, 1.0)), log2(source_size / 4.0));
        sum += vec4(textureLod(source, light, mip).rgb, 1) * max(facing, 0.0);
    }
    color = vec4(sum.rgb / sum.a, 1);
}
