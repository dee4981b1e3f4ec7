#ifndef SKY_PATTERN
#define SKY_PATTERN

// Value noise that needs no texture, cheap enough to take a dozen times for each pixel.

float pattern_corner(uint bits) {
    bits ^= bits >> 15;
    return float(int(bits * 0x2c1b3c6du >> 8)) * (1.0 / 16777216.0);
}

// The value, from 0 to 1, and its gradient.
vec3 pattern_sloped(vec2 at) {
    const uint ACROSS = 0x9e3779b1u, DOWN = 0x85ebca77u;
    vec2 cell = floor(at), f = at - cell;
    uint bits = uint(int(cell.x)) * ACROSS + uint(int(cell.y)) * DOWN;
    float a = pattern_corner(bits), b = pattern_corner(bits + ACROSS);
    float c = pattern_corner(bits + DOWN), d = pattern_corner(bits + ACROSS + DOWN);
    vec2 eased = f * f * (3.0 - 2.0 * f);
    float twist = a - b - c + d;
    vec2 slope = vec2(b - a, c - a) + twist * eased.yx;
    return vec3(a + slope.x * eased.x + (c - a) * eased.y, slope * 6.0 * f * (1.0 - f));
}

float pattern(vec2 at) {
    return pattern_sloped(at).x;
}

// From one octave to the next: twice as fine, and turned to hide the grid.
const mat2 PATTERN_OCTAVE = mat2(1.6, 1.2, -1.2, 1.6);

// Octaves finer than `footprint`, the width of a pixel, fade to their mean.
float pattern_octaves(vec2 at, int octaves, float footprint) {
    float sum = 0.5, weight = 0.5;
    for (int i = 0; i < octaves; i++) {
        sum += weight * (pattern(at) - 0.5) * clamp(1.5 - 1.5 * footprint, 0.0, 1.0);
        at = PATTERN_OCTAVE * at + 7.3;
        weight *= 0.55;
        footprint *= 2.0;
    }
    return sum;
}

float pattern_octaves(vec2 at, int octaves) {
    return pattern_octaves(at, octaves, 0.0);
}

#endif
