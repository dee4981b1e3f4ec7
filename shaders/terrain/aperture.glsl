#ifndef TERRAIN_APERTURE
#define TERRAIN_APERTURE

// Oat and Sander's ambient aperture: the sky that a point sees, as one round window. Angles are in radians.

#include "lib/math.glsl"

struct Aperture {
    vec3 direction;
    float area;  // as a share of the hemisphere, which is 1 - cos(radius)
};

const Aperture OPEN_SKY = Aperture(vec3(0.0, 1.0, 0.0), 1.0);

// A light of no size would show the steps of the eight bits in which apertures are kept.
const float LEAST_LIGHT_RADIUS = 0.004;

Aperture aperture_from(vec4 stored) {
    return Aperture(normalize(stored.xyz * 255.0 - 128.0), stored.a);
}

float cap_area(float radius) {
    float sine = sin(0.5 * radius);
    return 2.0 * sine * sine;
}

// The overlap of two caps whose centres are `apart`, as a share of the light's area.
// The exact formula subtracts nearly equal angles, which floats cannot do for a small light. This takes the part of
// the smaller cap behind a straight edge, less the sliver that the larger cap's curvature cuts off.
float cap_overlap(float light, float window, float apart) {
    float small = max(min(light, window), 1e-6), large = max(max(light, window), 1e-6);
    float x = clamp((large - apart) / small, -1.0, 1.0), chord = sqrt(1.0 - x * x);
    float bend = clamp(sin(small) * cos(large) / max(cos(small) * sin(large), 1e-6), 0.0, 1.0);
    float sliver = 0.109 * bend * chord * chord * chord * pow(max(1.0 - bend * x, 1e-4), -0.8);
    // Two hemispheres overlap in a lune, whose area is linear in their angle.
    float share = mix(0.5 + (asin(x) + x * chord) / PI - sliver, 0.5 + 0.5 * x, pow(small / (0.5 * PI), 2.5));
    return saturate(share) * min(cap_area(small) / cap_area(max(light, 1e-6)), 1.0);
}

// The share of a round light that shines through.
float aperture_passes(Aperture aperture, vec3 to_light, float radius) {
    float apart = acos(clamp(dot(aperture.direction, to_light), -1.0, 1.0));
    return cap_overlap(max(radius, LEAST_LIGHT_RADIUS), acos(1.0 - aperture.area), apart);
}

// Where that light seems to come from: a window narrower than the light lends it its own direction.
vec3 aperture_bends(Aperture aperture, vec3 to_light, float radius) {
    return normalize(to_light * (aperture.area + 1e-6) + aperture.direction * cap_area(radius));
}

#endif
