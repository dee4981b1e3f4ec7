// A ribbon of parted water from knot to knot.

#include "rain/track.glsl"

uniform Wakes { float life, width, opacity; } wakes;

// Clear of the road, which may bend between two knots.
const vec3 LIFT = vec3(0, 0.025, 0);

Particle fly(int index) {
    int emitter = index / (KNOTS - 1), knot = index % (KNOTS - 1), first = emitter * KNOTS + knot;
    float opacity = wakes.opacity * tyre_at(emitter, (knot + 0.5) / (KNOTS - 1), wakes.life).throws;
    float spent = knot / (KNOTS - 1.0);
    return Particle(knots[first] + LIFT, 0.5 * wakes.width, knots[first + 1] + LIFT, spent, vec4(opacity));
}
