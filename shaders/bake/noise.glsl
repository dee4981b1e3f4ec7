#ifndef BAKE_NOISE
#define BAKE_NOISE

// Noise that tiles. Each function takes a uv and a whole number of cells across and down, and repeats when uv grows
// by 1. Add a constant to uv for another pattern.

// Three numbers from 0 to 1 for a cell. The mixing is PCG3D, by Jarzynski and Olano.
vec3 cell_random(vec2 cell, vec2 cells) {
    uvec3 v = uvec3(uvec2(mod(floor(cell) + 0.5, cells)), uint(cells.x + 57.0 * cells.y)) * 1664525u + 1013904223u;
    v.x += v.y * v.z; v.y += v.z * v.x; v.z += v.x * v.y;
    v ^= v >> 16;
    v.x += v.y * v.z; v.y += v.z * v.x; v.z += v.x * v.y;
    return vec3(v >> 8) / 16777216.0;
}

vec2 noise_ease(vec2 t) {
    return t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
}

// Smooth blobs, from 0 to 1.
float value_noise(vec2 uv, vec2 cells) {
    vec2 point = uv * cells, cell = floor(point), t = noise_ease(point - cell);
    return mix(mix(cell_random(cell, cells).x, cell_random(cell + vec2(1, 0), cells).x, t.x),
               mix(cell_random(cell + vec2(0, 1), cells).x, cell_random(cell + 1.0, cells).x, t.x), t.y);
}

float noise_ramp(vec2 point, vec2 corner, vec2 cells) {
    return dot(cell_random(corner, cells).xy * 2.0 - 1.0, point - corner);
}

// Perlin's noise, from 0 to 1. It shows its grid less than value_noise does.
float gradient_noise(vec2 uv, vec2 cells) {
    vec2 point = uv * cells, cell = floor(point), t = noise_ease(point - cell);
    float top = mix(noise_ramp(point, cell, cells), noise_ramp(point, cell + vec2(1, 0), cells), t.x);
    float bottom = mix(noise_ramp(point, cell + vec2(0, 1), cells), noise_ramp(point, cell + 1.0, cells), t.x);
    return clamp(0.5 + mix(top, bottom, t.y), 0.0, 1.0);
}

// Octaves of gradient_noise, each twice as fine and half as strong as the last. From 0 to 1.
float fractal_noise(vec2 uv, vec2 cells, int octaves) {
    float sum = 0.0, total = 0.0, weight = 1.0;
    for (int octave = 0; octave < octaves; octave++) {
        sum += weight * gradient_noise(uv + 0.37 * float(octave), cells);
        total += weight;
        weight *= 0.5;
        cells *= 2.0;
    }
    return sum / total;
}

struct Cell {
    float center;  // distance to the nearest point, in cells
    float edge;    // about the distance to the cell's border, in cells
    vec3 random;   // the same all over the cell
};

// Worley's cells, around points that stray from a grid by `jitter`, 0 to 1.
Cell cell_noise(vec2 uv, vec2 cells, float jitter) {
    vec2 point = uv * cells;
    Cell nearest = Cell(8.0, 0.0, vec3(0));
    float second = 8.0;
    for (int i = 0; i < 9; i++) {
        vec2 cell = floor(point) + vec2(i % 3 - 1, i / 3 - 1);
        vec3 random = cell_random(cell, cells);
        float away = distance(point, cell + 0.5 + jitter * (random.xy - 0.5));
        second = min(second, max(away, nearest.center));
        if (away < nearest.center) nearest = Cell(away, 0.0, random.zxy);
    }
    nearest.edge = 0.5 * (second - nearest.center);
    return nearest;
}

struct Brick {
    vec2 local;   // 0 to 1 across the brick
    vec2 edge;    // distance to the nearest joint along each axis, in uv
    vec3 random;  // the same all over the brick
};

// Rows of bricks, every second one moved by `shift` of a brick.
Brick bricks(vec2 uv, vec2 cells, float shift) {
    vec2 point = uv * cells;
    point.x += shift * mod(floor(point.y), 2.0);
    vec2 local = fract(point);
    return Brick(local, min(local, 1.0 - local) / cells, cell_random(point, cells));
}

#endif
