#include "fog/depth.glsl"
#include "lib/lights.glsl"
#include "lib/math.glsl"
#include "lib/view.glsl"
#include "sky/gradient.glsl"
#include "sky/pattern.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec2 corner;
layout(location = 2) flat in vec2 puff;
layout(location = 0) out vec4 color;

void main() {
    float age = puff.x, billow = pattern_octaves(corner * 2.2 + puff.y * 7.0 + age * 2.0, 4);
    float thickness = 1.0 - length(corner) - 0.75 * (1.0 - billow) + 0.1;
    float alpha = smoothstep(0.0, 0.15 + 0.5 * age, thickness) * smoothstep(0.0, 0.02, age) * pow(1.0 - age, 1.5);
    float behind = linear_depth(texelFetch(scene_depth, ivec2(gl_FragCoord.xy), 0).r) - linear_depth(gl_FragCoord.z);
    alpha *= saturate(behind / 30.0);

    vec3 normal = mat3(view.view_to_world) * normalize(vec3(corner, 0.5));
    vec3 light = sky_gradient(normalize(normal + vec3(0.0, 1.2, 0.0)));
    for (uint i = 0; i < directional_count; i++) {
        light += lights[i].color / PI * saturate(0.45 - 0.55 * dot(normal, lights[i].direction)) * (0.4 + billow);
    }
    vec3 embers = vec3(2.2, 0.4, 0.05) * exp(-11.0 * age) * (0.6 - 0.5 * corner.y) * 2.0 * billow;
    vec3 haze = sky_fog(normalize(position - view.position));
    color = vec4(mix(0.38 * light, haze, 0.25) + embers, 1.0) * 0.8 * alpha;
}
