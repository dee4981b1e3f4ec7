// Weathers the arcade by its place in the world, since its blocks have no common uvs.

uniform sampler2D stains;

void surface(inout Surface s) {
    s.albedo *= 0.35 + 1.05 * texture(stains, 0.22 * (s.position.xy + s.position.z * vec2(0.8, abs(s.normal.y)))).r;

    // Courses of ashlar below the terrace.
    float course = s.position.y / 0.32, joint = abs(fract(s.position.x / 0.85 + 0.5 * floor(course)) - 0.5) * 0.85;
    float mortar = 1.0 - smoothstep(0.004, 0.018, min(joint, 0.16 - abs(fract(course) - 0.5) * 0.32));
    if (s.position.y < 1.92 && abs(s.position.z + 1.3) < 0.01) s.albedo *= 1.0 - 0.45 * mortar;

    // Less of the sky reaches the back of a niche.
    if (s.position.y < 4.7) s.albedo *= mix(1.0, 0.55, smoothstep(1.3, 3.0, -s.position.z));
}
