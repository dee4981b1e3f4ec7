// The islands' heights in metres: mounds with wandering coasts, cut by gullies that run downhill.

#include "sky/pattern.glsl"

uniform Params { vec2 volcano; };

layout(location = 0) in vec2 uv;
layout(location = 0) out float height;

const float SIZE = 3600.0, SEA_BED = -40.0;

// X, Z, radius and height.
const vec4 ISLANDS[] = vec4[](
    vec4(-450, 830, 190, 105), vec4(-300, 900, 100, 36), vec4(-680, 560, 260, 185), vec4(-150, 560, 50, 48),
    vec4(250, 930, 100, 34), vec4(420, 860, 150, 70), vec4(-120, 1010, 26, 17),
    vec4(680, 130, 250, 150), vec4(470, 260, 110, 55), vec4(960, -80, 300, 215),
    vec4(90, -160, 80, 50), vec4(-1150, -900, 420, 260), vec4(1150, -1150, 400, 230), vec4(800, -1250, 200, 100),
    vec4(100, -1350, 180, 70), vec4(-1250, 250, 330, 170), vec4(1200, 1100, 330, 190), vec4(-950, 1300, 220, 120));

float mounds(vec2 xz) {
    vec2 bent = xz + 150.0 * (vec2(pattern_octaves(xz / 190.0, 3), pattern_octaves(xz / 190.0 + 31.0, 3)) - 0.5);
    float sum = 0.0;
    for (int i = 0; i < ISLANDS.length(); i++) {
        float away = distance(bent, ISLANDS[i].xy) / ISLANDS[i].z;
        float peak = ISLANDS[i].w * pow(max(1.0 - sqrt(away * away + 0.004), 0.0), 1.25) * 1.15;
        float shelf = -SEA_BED * smoothstep(1.3 * ISLANDS[i].z + 110.0, 0.8 * ISLANDS[i].z, away * ISLANDS[i].z);
        sum += pow(peak + shelf, 6.0);
    }
    float away = distance(mix(xz, bent, 0.4), volcano);
    float cone = 350.0 * pow(max(1.0 - max(away, 50.0) / 760.0, 0.0), 1.8) - SEA_BED * smoothstep(950.0, 600.0, away);
    return SEA_BED + pow(sum + pow(cone, 6.0), 1.0 / 6.0);
}

// Stripes that run along `downhill`, from scattered centres. Returns their height and its gradient.
vec3 gullies(vec2 at, vec2 downhill) {
    vec2 across = vec2(-downhill.y, downhill.x) * 6.2832;
    vec3 sum = vec3(0.0);
    float total = 0.0;
    for (int i = 0; i < 9; i++) {
        vec2 cell = floor(at) + vec2(i % 3 - 1, i / 3 - 1);
        vec2 offset = at - cell - 0.25 - 0.5 * vec2(pattern(cell), pattern(cell + 57.0));
        float weight = pow(max(1.0 - dot(offset, offset) / 1.56, 0.0), 3.0), phase = dot(offset, across);
        sum += weight * vec3(cos(phase), -sin(phase) * across);
        total += weight;
    }
    return sum / total;
}

void main() {
    vec2 xz = (uv - 0.5) * SIZE;
    height = mounds(xz);
    vec2 slope = (vec2(mounds(xz + vec2(4, 0)), mounds(xz + vec2(0, 4))) - height) / 4.0;

    float width = 130.0, depth = 9.0 * smoothstep(-5.0, 50.0, height) + 11.0 * smoothstep(40.0, 150.0, height);
    depth *= mix(0.5, 1.0, smoothstep(100.0, 700.0, distance(xz, volcano)));
    for (int octave = 0; octave < 5; octave++) {
        vec3 cut = gullies(xz / width + 17.0 * float(octave), slope / (length(slope) + 0.15));
        height += depth * (1.0 - 1.6 * sqrt(max(0.51 - 0.5 * cut.x, 0.0)));
        slope += depth * cut.yz / width;
        width *= 0.5;
        depth *= 0.52;
    }
    // Some coasts end in cliffs.
    float rocky = smoothstep(0.45, 0.62, pattern(xz / 170.0 + 5.0)) * smoothstep(550.0, 750.0, distance(xz, volcano));
    height += 24.0 * rocky * smoothstep(1.0, 9.0, height + 14.0 * (pattern_octaves(xz / 22.0, 3) - 0.5));
    height += 9.0 * (pattern_octaves(xz / 60.0, 4) - 0.5);
}
