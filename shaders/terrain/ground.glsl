#ifndef TERRAIN_GROUND
#define TERRAIN_GROUND

// The land's colour, by height and slope.

#include "lib/math.glsl"

struct GroundColor {
    vec3 color;
    float height;
};

uniform Ground {
    GroundColor colors[GROUND_COLORS];
    vec3 cliff;
    float variation;
    vec2 steep;   // the slope at which cliffs take over, and 1 / the angle over which they do
    float grain;  // of the noise, in cycles a metre
} ground;

// `slope` is in radians. `noise`, from -1 to 1, moves the borders between colours.
vec3 ground_color(float height, float slope, float noise) {
    noise *= ground.variation;
    vec3 color = ground.colors[0].color;
    for (int i = 1; i < GROUND_COLORS; i++) {
        float low = ground.colors[i - 1].height, width = max(ground.colors[i].height - low, 1e-6);
        color = mix(color, ground.colors[i].color, saturate((height - low) / width + 2.0 * noise));
    }
    color = mix(color, ground.cliff, smoothstep(-0.5, 0.5, (slope + 0.4 * noise - ground.steep.x) * ground.steep.y));
    return color * (1.0 + noise);
}

#endif
