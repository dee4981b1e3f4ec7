#ifndef SKY_NIGHT
#define SKY_NIGHT

// Stars and the faces of moons. `pixel` is the angle that a pixel covers.

#include "sky/block.glsl"
#include "sky/pattern.glsl"

#ifdef SKY_STARS
// At most one star in each cell of a grid on a cube's faces.
vec3 sky_stars(vec3 v, float pixel) {
    const float CELLS = 44.0;
    const mat3 TO_POLE = mat3(0.8, 0.36, -0.48, 0.0, 0.8, 0.6, 0.6, -0.48, 0.64);
    v = TO_POLE * v;
    v.xz = mat2(sky.stars.turn, -sky.stars.turn.y, sky.stars.turn.x) * v.xz;
    vec3 a = abs(v);
    int side = a.x > max(a.y, a.z) ? 0 : a.y > a.z ? 1 : 2;
    vec3 local = side == 0 ? v.yzx : side == 1 ? v.zxy : v;
    vec2 cell = floor(local.xy / abs(local.z) * CELLS);
    uint bits = uint(int(cell.x + 90.0 * cell.y) + 16384 * (2 * side + (local.z > 0.0 ? 2 : 1))) * 0x9e3779b1u;
    vec4 chance = vec4(pattern_corner(bits), pattern_corner(bits * 3u), pattern_corner(bits * 5u),
                       pattern_corner(bits * 7u));
    vec3 star = normalize(vec3((cell + 0.2 + 0.6 * chance.xy) / CELLS, sign(local.z)));

    // A star smaller than a pixel is spread over one and dimmed to match, so that it does not flicker.
    float radius = max(sky.stars.size, clamp(0.6 * pixel, 1e-6, 0.002));
    float apart = distance(local, star) / radius;
    float magnitude = 0.012 / (1.012 - chance.z);
    float light = exp(-apart * apart) * magnitude * sky.stars.size / radius;
    vec3 tint = mix(vec3(1.0, 0.8, 0.6), vec3(0.65, 0.8, 1.0), fract(chance.w * 37.0));

    float across = dot(v, vec3(0.8, 0.36, 0.48));
    float dust = pattern_octaves(7.0 * v.yz + 4.0 * v.x, 4);
    float band = exp(-24.0 * across * across) * 2.5 * dust * dust;
    band *= 1.0 - 0.8 * exp(-300.0 * (across + 0.3 * dust - 0.15) * (across + 0.3 * dust - 0.15));
    return (chance.w < sky.stars.density ? light * sky.stars.brightness : 0.0) * tint + band * sky.stars.galaxy;
}
#endif

// How bright a moon's face is, in a direction inside its disk.
float sky_moon_face(SkyBody moon, vec3 v) {
    vec3 centre = moon.direction.xyz;
    vec3 right = abs(centre.y) < 0.9999 ? normalize(vec3(-centre.z, 0.0, centre.x)) : vec3(1.0, 0.0, 0.0);
    vec2 at = vec2(dot(v, right), dot(v, cross(right, centre))) / moon.disk.w;
    vec3 normal = vec3(at, sqrt(max(1.0 - dot(at, at), 0.0)));
    float seas = smoothstep(0.38, 0.6, pattern_octaves(3.5 * at / (1.0 + normal.z) + 11.0, 4));
    return mix(0.02, 1.0, smoothstep(-0.05, 0.2, dot(normal, moon.lit_from))) * mix(0.58, 1.0, seas);
}

#endif
