// Damp cobbles. Water stands in the hollows and the gutters: first between the stones, then over them.

#include "maps.glsl"

uniform sampler2D cobbles, cobble_normals;
uniform MaterialRoad { float water; vec2 hollow; } road;

void surface(inout Surface s) {
    vec2 metres = s.position.xz;
    vec4 stone = read_map(cobbles, metres / 2.2), stain = read_map(stains, metres / vec2(9, 13) + vec2(0.1, 0.35));
    vec3 bump = read_map(cobble_normals, metres / 2.2).xzy * 2.0 - 1.0;

    float gutter = smoothstep(1.9, 2.8, abs(metres.x));
    float hollow = 1.0 - smoothstep(0.3, 1.0, length((metres - road.hollow) / vec2(1.1, 1.7)));
    float level = road.water + 4.0 * (stain.r - 0.5) + 0.3 * gutter + 0.55 * hollow;
    level = min(level, 0.55 + 0.5 * stain.b);
    float puddle = smoothstep(-0.06, 0.06, level - stone.a);
    vec3 ripple = vec3(stain.a - 0.5, 0, stain.g - 0.5) * 0.08;
    s.normal = normalize(mix(bump * vec3(1, 1, -1), vec3(0, 1, 0) + ripple, puddle));
    s.albedo *= stone.rgb * mix(0.5 + stain.b, 0.45, puddle);
    s.roughness = mix(0.2 + 0.35 * stain.b, 0.07, puddle);
    // In a puddle the reflection image has the lamps already.
    s.specular = 1.0 - puddle;
    s.alpha = mix(0.3 * stone.a, 1.0, puddle);
    s.occlusion = street_openness(s.position) * mix(0.3 + stone.a, 1.0, puddle);
}
