#ifndef RAIN_PARTICLE
#define RAIN_PARTICLE

// A stroke from `head` to `tail`.
struct Particle {
    vec3 head;
    float radius;
    vec3 tail;
    float detail;  // spray: the height of the ground; a wake: the share of its life that is gone at the head
    vec4 color;    // with straight alpha
};

#endif
