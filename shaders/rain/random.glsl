#ifndef RAIN_RANDOM
#define RAIN_RANDOM

// Three numbers from 0 to 1 for a pair of whole numbers, the same on every device.
vec3 quick_random(vec2 key) {
    uint bits = uint(int(key.x)) * 0x9E3779B1u ^ uint(int(key.y)) * 0x85EBCA77u + 0x165667B1u;
    bits = (bits ^ bits >> 15) * 0x2C1B3C6Du;
    bits = (bits ^ bits >> 13) * 0x297A2D39u;
    return (vec3(ivec3(uvec3(bits >> 22, bits >> 12, bits >> 2) & 1023u)) + 0.5) / 1024.0;
}

#endif
