// Lights each pixel once, however many surfaces were drawn over each other there.

#include "lib/lights.glsl"
#include "lib/view.glsl"

uniform sampler2D albedo;
uniform sampler2D normals;
uniform sampler2D depth;
uniform sampler2D occlusion;
uniform Params { vec3 sky; };

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Four taps between texels cover 4x4 of them.
float openness() {
    float sum = 0.0;
    for (int tap = 0; tap < 4; tap++) {
        sum += texture(occlusion, uv + (2.0 * vec2(tap & 1, tap >> 1) - 0.5) * view.texel).r;
    }
    return sum / 4.0;
}

void main() {
    float z = texture(depth, uv).r;
    if (z == 0.0) {
        color = vec4(sky, 1);
        return;
    }
    vec3 point = world_position(uv, z), paint = texture(albedo, uv).rgb;
    vec4 surface = texture(normals, uv);
    float sharpness = 2.0 / pow(max(surface.w, 0.1), 4.0);
    vec3 light = paint * sky * (0.65 + 0.35 * surface.y) * openness();
    for (uint index = directional_count; index < light_count; index++) {
        vec3 to_lamp = lights[index].position - point;
        float away = length(to_lamp), fade = max(1.0 - pow(away / lights[index].range, 4.0), 0.0);
        to_lamp /= away;
        float highlight = pow(max(dot(surface.xyz, normalize(to_lamp - view_ray(uv))), 0.0), sharpness) * sharpness / 200.0;
        light += (paint + highlight) / 3.14159 * lights[index].color * max(dot(surface.xyz, to_lamp), 0.0) * fade / (away * away);
    }
    color = vec4(1.0 - exp(-1.4 * light), 1);
}
