#ifndef LAYERED_OCCLUSION
#define LAYERED_OCCLUSION

#include "layered/tuning.glsl"
#include "lib/math.glsl"

uniform sampler2D canopy_map;

// The share of the sky that canopies and vehicles leave open. Each source hides a share of what the others left, so
// that a blob still shows under a tree, and no sum can go below zero.
float openness(vec3 position) {
    float open = 1.0;
#ifdef LAYERED_CANOPY
    vec2 uv = (position.xz - layered.canopy_area.xy) * layered.canopy_area.z + 0.5;
    vec2 cover = textureLod(canopy_map, uv, 0.0).rg;
    float under = saturate(cover.y / max(cover.x, 1e-3) - position.y - 0.25);
    if (uv == saturate(uv)) open -= layered.canopy_strength * cover.x * under;
#endif
#ifdef LAYERED_BLOBS
    for (int i = 0; i < LAYERED_BLOBS; i++) {
        Blob blob = layered.blobs[i];
        vec3 offset = position - blob.position;
        vec2 place = offset.xz * mat2(blob.axes);
        float inside = saturate(1.0 - dot(place, place));
        // It ends just above the origin, to spare the vehicle itself.
        float below = saturate(2.0 - 10.0 * offset.y) * saturate(2.0 + 2.0 * offset.y / blob.reach);
        open *= 1.0 - blob.strength * inside * inside * below;
    }
#endif
    return open;
}

#endif
