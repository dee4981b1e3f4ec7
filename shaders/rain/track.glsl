#ifndef RAIN_TRACK
#define RAIN_TRACK

// Where an emitter was when a share of the track's time had yet to pass, and how fast it went.
struct Tyre {
    vec3 position;
    vec3 velocity;
    float throws;  // from 0 at a walk on a dry road to 1 at speed on a soaked one
};

Tyre tyre_at(int emitter, float share, float life) {
    float place = share * (KNOTS - 1), knot = min(floor(place), KNOTS - 2);
    vec3 later = knots[emitter * KNOTS + int(knot)], earlier = knots[emitter * KNOTS + int(knot) + 1];
    vec3 velocity = (later - earlier) * (KNOTS - 1) / life;
    // Faster than this, it was put somewhere else and did not drive there.
    const float JUMP = 200.0;
    float speed = length(velocity), throws = speed < JUMP ? smoothstep(1.0, 15.0, speed) * wet_share() : 0.0;
    return Tyre(mix(later, earlier, place - knot), velocity, throws);
}

#endif
