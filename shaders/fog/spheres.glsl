// The `spheres` model, after Verto Studio: a lamp glows by the chords that the ray cuts through two spheres around it.

#include "fog/lamps.glsl"
#include "lib/math.glsl"

float chord_in_radii(LampWalk walk, float radius) {
    vec2 chord = lamp_chord(walk, radius);
    return max(chord.y - chord.x, 0.0) / max(radius, 1e-6);
}

// Lamps are combined by sums and products alone, so their order does not matter.
vec4 fog_along(vec3 eye, vec3 ray, float span) {
    float keep = fog_haze(eye, ray, span).a, unlit = 1.0;
    vec4 halos = vec4(0);  // their colours by weight, and the sum of the weights
    vec3 cores = vec3(0);
    LampWalk walk = start_lamp_walk(eye, ray, span);
    while (next_lamp(walk)) {
        // A lamp glows in its own hue, and fades out as its intensity falls below 1.
        vec3 color = lights[walk.index].color;
        float peak = max(max(color.r, color.g), max(color.b, 1e-12)), strength = min(peak, 1.0);
        float outer = max(chord_in_radii(walk, walk.reach), 1.0);
        float inner = strength * chord_in_radii(walk, walk.reach * min(fog.inner_radius / fog.radius, 1.0));
        float weight = strength * saturate(outer * log(outer));
        halos += weight * vec4(color / peak, 1);
        unlit *= 1.0 - weight;
        cores += inner * color / peak;
        keep *= 1.0 - inner / 4.0;
    }
    vec3 tint = mix(fog.halo * halos.rgb / max(halos.a, 1e-12), fog.color, unlit) + fog.core * cores;
    return vec4(tint * (1.0 - keep), keep);
}
