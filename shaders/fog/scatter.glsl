// The `scatter` model: the light that each lamp scatters once toward the eye.
// Samples are spaced evenly in the angle seen from the lamp (Kulla and Fajardo), which cancels the 1 / d^2.

#include "fog/lamps.glsl"
#include "lib/math.glsl"
#if defined(FOG_SHAFT_STEPS) && defined(CUBE_SHADOWS)
#define FOG_SHAFTS
#include "shadows/cube.glsl"
#endif

// The lit part of a ray, as its lamp sees it.
struct Sweep {
    float start;   // metres from the eye
    float offset;  // the same, from the ray's closest point to the lamp
    float miss;    // the lamp's distance from the ray
    float pivot;   // the same for the point that the angle is seen from
    float angle;
};

// The part of `chord` inside a spot's cone, without which the samples would miss a narrow one.
vec2 clip_to_cone(vec2 chord, LampWalk walk, Light lamp) {
    if (lamp.cone.y >= 0.0) return chord;
    float cosine = lamp.cone.y / lamp.cone.x, squared = cosine * cosine;
    vec3 closest = walk.eye + walk.ray * walk.along - lamp.position;
    float deep = dot(closest, lamp.direction), rate = dot(walk.ray, lamp.direction);
    float a = rate * rate - squared, root = sqrt(max(squared * (deep * deep + a * walk.miss), 0.0));
    a = abs(a) < 1e-6 ? 1e-6 : a;
    vec2 crossings = walk.along - deep * rate / a + vec2(-root, root) / abs(a);
    // A ray steeper than the cone's side stays inside once it has entered.
    vec2 inside = a < 0.0 ? crossings : rate > 0.0 ? vec2(crossings.y, chord.y) : vec2(chord.x, crossings.x);
    return vec2(max(chord.x, inside.x), min(chord.y, inside.y));
}

// What a lamp of intensity 1 scatters at `share` of the sweep's angle, over the density of samples there.
float scattered(LampWalk walk, Light lamp, Sweep sweep, float share, out vec3 from_lamp) {
    // The law of sines, which stays exact for a lamp straight behind the eye, where tan() would not.
    float sine = sin(share * sweep.angle), cosine = cos(share * sweep.angle);
    float past = sine * (sweep.offset * sweep.offset + sweep.pivot * sweep.pivot)
        / max(sweep.pivot * cosine - sweep.offset * sine, 1e-12);
    float t = sweep.start + past, beyond = sweep.offset + past;
    vec3 point = walk.eye + walk.ray * t;
    from_lamp = point - lamp.position;

    float squared = beyond * beyond + sweep.miss * sweep.miss, inverse = inversesqrt(squared), d = squared * inverse;
    float reach = squared / (lamp.range * lamp.range);
    float cone = saturate(dot(from_lamp, lamp.direction) * inverse * lamp.cone.x + lamp.cone.y);
    float light = saturate(1.0 - reach * reach) * cone * cone * (beyond * beyond + sweep.pivot * sweep.pivot)
        / dot(lamp.attenuation, vec3(1, d, squared));
#ifdef FOG_ANISOTROPIC
    // Henyey and Greenstein's phase function, over the isotropic one.
    float g = fog.anisotropy, lobe = inversesqrt(1.0 + g * g + 2.0 * g * beyond * inverse);
    light *= (1.0 - g * g) * lobe * lobe * lobe;
#endif
    float dimming = fog_optical_depth(walk.eye.y, walk.ray.y, t)
        + fog_optical_depth(lamp.position.y, from_lamp.y * inverse, d);
    return light * fog_thickness(point.y) * exp(-dimming);
}

// The mean of `scattered` over the sweep. `jitter`, 0 to 1, places the samples of shafts within their steps.
float mean_scattered(LampWalk walk, Light lamp, Sweep sweep, float jitter) {
#ifdef FOG_SHAFTS
    bool shadowed = lamp.shadow >= 0;
    int count = shadowed ? FOG_SHAFT_STEPS : FOG_POINTS;
#else
    const bool shadowed = false;
    const int count = FOG_POINTS;
#endif
    float sum = 0.0, width = 1.0 / float(count);
    int i = 0;
    do {
        // With no shadow the integrand is smooth, and suits Gauss's rule of four points.
        bool inner = ((i + 1) & 2) != 0;
        float gauss = 0.5 + (inner ? 0.17996 : 0.22227) * ((i & 2) == 0 ? -1.0 : 1.0);
        float within = shadowed ? jitter : gauss, weight = shadowed ? 1.0 : inner ? 1.30429 : 0.69571;
        vec3 from_lamp;
        float light = scattered(walk, lamp, sweep, (float(i) + within) * width, from_lamp);
#ifdef FOG_SHAFTS
        if (shadowed) light *= cube_shadow_tap(lamp.shadow, from_lamp);
#endif
        sum += light * weight;
    } while (++i < count);
    return sum * width;
}

// The light of all lamps along a ray.
vec3 fog_glow(vec3 eye, vec3 ray, float span, float jitter) {
    vec3 glow = vec3(0);
    LampWalk walk = start_lamp_walk(eye, ray, span);
    // lavapipe would run the body once more if the test were at the top.
    if (next_lamp(walk)) do {
        Light lamp = lights[walk.index];
        vec2 chord = clip_to_cone(lamp_chord(walk, walk.reach), walk, lamp), ends = chord - walk.along;
        if (chord.y <= chord.x) continue;
        // A ray through the lamp's body gets no brighter than one that grazes it.
        float miss = max(sqrt(walk.miss), max(lamp.radius, 0.01));
        // Constant and linear attenuation flatten the peak as a greater distance would.
        float flat_top = dot(lamp.attenuation.xy, vec2(1, miss)) / max(lamp.attenuation.z, 1e-12);
        float pivot = sqrt(miss * miss + min(flat_top, lamp.range * lamp.range));
        float angle = atan(pivot * (chord.y - chord.x), pivot * pivot + ends.x * ends.y);
        Sweep sweep = Sweep(chord.x, ends.x, miss, pivot, angle);
        glow += lamp.color * (angle / pivot * mean_scattered(walk, lamp, sweep, jitter));
    } while (next_lamp(walk));
    return min(glow * (fog.glow * fog.density / (4.0 * PI)), 60000.0);
}

vec4 fog_along(vec3 eye, vec3 ray, float span) {
    return fog_haze(eye, ray, span) + vec4(fog_glow(eye, ray, span, 0.5), 0);
}
