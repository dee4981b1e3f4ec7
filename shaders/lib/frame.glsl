#ifndef LIB_FRAME
#define LIB_FRAME

// A `changed` pass that reads this block runs on every frame in which time moves.
uniform Frame {
    float time;
    float dt;
    uint index;
} frame;

#endif
