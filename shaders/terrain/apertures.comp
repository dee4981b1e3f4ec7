// Reduces the sky that each point of the top surface sees to one round window: see terrain/aperture.glsl.

#include "lib/math.glsl"
#include "terrain/heights.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(rgba8) writeonly uniform image2D apertures;
uniform Params {
    ivec4 region;
    float nearest;  // metres to the first sample
    float reach;    // and to the last
    float lowest;   // the water's level
};

void main() {
    if (any(greaterThanEqual(ivec2(gl_GlobalInvocationID.xy), region.zw))) return;
    ivec2 target = region.xy + ivec2(gl_GlobalInvocationID.xy);
    vec2 here = vec2(target) * terrain.last / vec2(imageSize(apertures) - 1);
    // Water is never above a point of the top surface, so only the eye needs lifting to it.
    float eye = max(terrain_height(here), lowest);
    float growth = pow(reach / nearest, 1.0 / (float(STEPS) - 1.0));

    float area = 0.0;
    vec3 mean = vec3(0.0);
    for (int i = 0; i < DIRECTIONS; i++) {
        float azimuth = (float(i) + 0.5) * (2.0 * PI / float(DIRECTIONS));
        vec2 heading = vec2(cos(azimuth), sin(azimuth)), texels = heading / terrain.cell;
        // A ray stops at the land's edge, beyond which nothing hides the sky.
        vec2 room = mix(here, terrain.last - here, greaterThan(texels, vec2(0.0))) / max(abs(texels), 1e-20);
        float farthest = clamp(min(room.x, room.y), 0.5 * nearest, reach);
        // Neighbouring rays sample at different distances, so that no ridge slips between the steps of all.
        float away = nearest * pow(growth, fract(float(i) * 0.618034) - 0.5), rise = 0.0;
        for (int k = 0; k < STEPS; k++) {
            float reached = min(away, farthest);
            rise = max(rise, (terrain_height(here + texels * reached) - eye) / reached);
            away *= growth;
        }
        // The integrals of 1 and of the direction over this slice, from the horizon up to the zenith.
        float cosine = inversesqrt(1.0 + rise * rise), sine = rise * cosine;
        area += 1.0 - sine;
        mean.xz += heading * (0.5 * PI - atan(rise) - sine * cosine);
        mean.y += cosine * cosine;
    }
    imageStore(apertures, target, vec4((normalize(mean) * 127.0 + 128.0) / 255.0, area / float(DIRECTIONS)));
}
