// Wet paving slabs, coloured by their vertices.

#include "maps.glsl"

void surface(inout Surface s) {
    vec4 stain = read_map(stains, (s.position.xz + s.position.y) / 3.0);
    float film = smoothstep(0.56, 0.46, stain.b), crack = smoothstep(0.0, 0.006, abs(stain.r - 0.42));
    s.albedo *= (0.3 + 1.4 * stain.a) * (1.0 - 0.45 * film) * (0.3 + 0.7 * crack);
    s.normal = normalize(s.normal + vec3(stain.g - 0.5, 0, stain.a - 0.5) * (0.5 - 0.35 * film));
    s.roughness = 0.45 - 0.25 * film;
    s.alpha = (0.1 + 0.35 * film) * crack * saturate(s.geometric_normal.y);
    s.occlusion = street_openness(s.position);
}
