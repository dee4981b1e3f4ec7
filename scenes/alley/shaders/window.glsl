// A pane with a room behind it that is only traced (van Dongen's interior mapping), and curtains or a blind.
// The vertex colour holds a seed, how brightly it is lit, and its width and height. SHOP makes it a bar.

#include "maps.glsl"

#ifdef SHOP
const bool shop = true;
#else
const bool shop = false;
#endif

float random(float seed) {
    seed = fract(seed * 0.1031);
    seed *= seed + 33.33;
    return fract(2.0 * seed * seed);
}

// 1 within `width` of 0, with an edge one pixel wide.
float band(float x, float width, float pixel) {
    return saturate((width - abs(x)) / pixel + 0.5) * min(2.0 * width / pixel, 1.0);
}

// Rows of bottles, lit from under each shelf.
vec3 shelves(vec2 wall) {
    vec2 cell = vec2(wall.x * 9.0, wall.y * 2.2), local = fract(cell);
    float seed = random(floor(cell.x) + 31.0 * floor(cell.y)), tall = 0.5 + 0.3 * random(seed * 97.0);
    float width = mix(0.4, 0.12, smoothstep(tall - 0.24, tall - 0.14, local.y));
    float bottle = step(abs(local.x - 0.5), width) * step(local.y, tall) * step(0.15, seed);
    vec3 glass = seed > 0.8 ? vec3(0.06, 0.16, 0.06) : seed > 0.55 ? vec3(0.4, 0.16, 0.04) : vec3(0.05, 0.03, 0.02);
    vec3 color = mix(vec3(1.2), glass, bottle) * exp(-2.2 * local.y) * step(0.1, local.y);
    bool between = wall.y < -0.45 || wall.y > 0.9 || fract(wall.x * 0.7) < 0.14;
    return between ? vec3(0.06, 0.04, 0.03) * (0.4 + 0.6 * random(floor(wall.x * 5.0))) / (0.6 + wall.y * wall.y)
                   : color;
}

// What stands in the bar: globes on cords, and guests at the counter. Each is a disk that faces the eye.
vec3 furnish(vec3 color, vec3 from, vec3 ray) {
    for (int i = 0; i < 3; i++) {
        vec3 globe = vec3(float(i) * 1.3 - 0.7, 0.5, -0.5) - from, head = globe + vec3(0.75, -0.72 - 0.06 * i, -0.2);
        vec3 off = ray * dot(globe.xz, ray.xz) / dot(ray.xz, ray.xz) - globe;
        color *= off.y > 0.0 ? smoothstep(0.005, 0.015, length(off.xz)) : 1.0;
        color += 7.0 * smoothstep(0.11, 0.095, length(off)) + 0.008 / (0.01 + dot(off, off));
        off = ray * dot(head.xz, ray.xz) / dot(ray.xz, ray.xz) - head;
        float body = length(vec2(length(off.xz), max(off.y + 0.36, 0.0))) - 0.25;
        float outside = min(length(off * vec3(1.2, 1, 1.2)) - 0.125, body);
        color *= i == 1 ? 1.0 : mix(0.04, 1.0, smoothstep(0.0, 0.015, outside));
    }
    return color;
}

vec3 room(vec3 from, vec3 ray, vec2 size, float seed) {
    vec3 corner = vec3(0.5 * size + vec2(0.6, 0.4), 2.6);
    vec3 reach = (sign(ray) * corner - from) / (ray + 1e-6);
    float t = min(reach.x, min(reach.y, reach.z));
    vec3 hit = from + ray * t, to_bulb = vec3(0.3 * size.x, corner.y - 0.6, -1.1) - hit;
    vec2 wall = vec2(hit.x + hit.z, hit.y);
#ifdef SHOP
    return furnish(t == reach.y ? vec3(0.03) : shelves(wall), from, ray);
#else
    float picture = step(abs(fract(wall.x * 0.6 + seed) - 0.5), 0.17) * step(abs(wall.y - 0.2), 0.3);
    float albedo = t == reach.y ? (ray.y > 0.0 ? 0.6 : 0.15) : 0.8 - 0.55 * picture;
    return vec3(albedo * 2.2 / (0.8 + dot(to_bulb, to_bulb)));
#endif
}

void surface(inout Surface s) {
    vec2 size = varying_color.zw, point = (s.uv - 0.5) * vec2(size.x, -size.y), pixel = fwidth(point) + 1e-5;
    float seed = round(varying_color.x), style = random(seed + 7.0), hue = random(seed + 19.0);
    vec3 bulb = shop ? vec3(1, 0.45, 0.13) : hue > 0.86 ? vec3(0.3, 0.62, 0.9)
        : mix(vec3(1, 0.3, 0.06), vec3(1, 0.6, 0.24), hue);
    vec3 inside = room(vec3(point, 0), -s.to_eye * surface_axes(s.normal), size, style);

    float folds = 0.7 + 0.3 * sin(point.x * 42.0 + 2.0 * sin(point.x * 13.0)) * saturate(1.0 - pixel.x * 14.0);
    float parting = size.x * (0.08 + 0.3 * random(seed + 3.0) + 0.16 * s.uv.y * s.uv.y);
    float slats = 0.6 + 0.4 * sin(point.y * 70.0) * saturate(1.0 - pixel.y * 24.0);
    vec3 cloth = mix(vec3(0.55, 0.2, 0.12), vec3(0.6, 0.6, 0.45), random(seed + 5.0)) * folds * (1.0 - 0.6 * s.uv.y);
    if (!shop && style < 0.55) inside = mix(cloth, inside, band(point.x, parting, pixel.x));
    if (!shop && style > 0.65 && s.uv.y < 0.25 + 0.7 * random(seed + 11.0)) inside = vec3(0.6 * slats);

    vec2 panes = shop ? vec2(round(size.x / 1.1), 1) : vec2(2, 3);
    vec2 to_bar = (fract(s.uv * panes + 0.5) - 0.5) * size / panes, to_rim = 0.5 * size - abs(point);
    float bars = max(band(to_bar.x, 0.025, pixel.x), band(shop ? point.y - 0.28 * size.y : to_bar.y, 0.02, pixel.y));
    float frame = max(bars, max(band(to_rim.x, 0.07, pixel.x), band(to_rim.y, 0.07, pixel.y)));
    s.emissive = inside * bulb * varying_color.y * (1.0 - frame);
    s.albedo = mix(0.03 * min(inside, 1.0), shop ? vec3(0.01, 0.03, 0.025) : vec3(0.22, 0.21, 0.18), frame);
    s.roughness = mix(0.16, 0.5, frame);
    s.specular = shop ? 0.0 : 1.0;
    s.occlusion = street_openness(s.position);
}
