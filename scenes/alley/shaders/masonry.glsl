// Brick under peeling plaster. The vertex colour is its own, with an alpha for the share that is plastered.

#include "maps.glsl"

uniform sampler2D bricks, brick_normals;

void surface(inout Surface s) {
    mat3 axes = surface_axes(s.normal);
    vec2 metres = surface_metres(s.position, axes);
    vec4 brick = read_map(bricks, metres / 2.0), stain = read_map(stains, metres / 6.0);

    // Damp rises from the street, darkens the wall and takes its plaster off.
    float damp = 1.0 - smoothstep(0.0, 1.6, s.position.y + 3.0 * (stain.g - 0.5));
    float plaster = smoothstep(0.0, 0.015, varying_color.a - stain.b - 0.12 * damp);
    vec3 clay = varying_color.a > 0.0 ? vec3(0.26, 0.11, 0.07) : varying_color.rgb;
    vec3 color = mix(vec3(0.16, 0.15, 0.13), clay * brick.rgb, brick.a);
    color = mix(color, varying_color.rgb * (0.6 + 0.8 * stain.a), plaster);
    float soot = smoothstep(0.25, 0.65, 0.5 * (stain.r + stain.g));
    s.albedo = color * mix(0.35, 1.15, soot) * mix(vec3(1), vec3(0.42, 0.47, 0.4), damp);
#ifndef LAMBERT
    vec3 bump = read_map(brick_normals, metres / 2.0).xyz * 2.0 - 1.0;
    s.normal = normalize(axes * mix(bump, vec3(0.5 * (stain.ag - 0.5), 1), plaster));
#endif
    s.roughness = mix(0.3 + 0.45 * soot, 0.3, damp);
    s.occlusion = street_openness(s.position);
}
