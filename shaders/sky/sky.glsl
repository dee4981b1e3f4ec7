#ifndef SKY_SKY
#define SKY_SKY

// The whole sky, for any pass that went through `sky:bind`. Directions are unit vectors.

#include "sky/gradient.glsl"
#include "sky/night.glsl"
#include "sky/weather.glsl"

// The glow of all suns and moons, which is even across their disks.
vec3 sky_coronas(vec3 v) {
    vec3 sum = vec3(0.0);
#if SKY_SUNS + SKY_MOONS > 0
    for (int i = 0; i < SKY_SUNS + SKY_MOONS; i++) {
        float angle = acos(clamp(dot(v, sky.bodies[i].direction.xyz) + sky.bodies[i].direction.w, -1.0, 1.0));
        sum += sky.bodies[i].corona.rgb * exp(-sky.bodies[i].corona.w * angle);
    }
#endif
    return sum;
}

// What lies beyond the air: stars, and the disks that hide them.
vec3 sky_space(vec3 v, float pixel) {
    vec3 color = vec3(0.0);
#ifdef SKY_STARS
    color = sky_stars(v, pixel) * smoothstep(0.0, 0.2, sky_height(v));
#endif
#if SKY_SUNS + SKY_MOONS > 0
    for (int i = 0; i < SKY_SUNS + SKY_MOONS; i++) {
        vec4 disk = sky.bodies[i].disk;
        float inside = clamp((disk.w - distance(v, sky.bodies[i].direction.xyz)) / pixel + 0.5, 0.0, 1.0);
        if (i >= SKY_SUNS && inside > 0.0) disk.rgb *= sky_moon_face(sky.bodies[i], v);
        color = mix(color, disk.rgb, inside);
    }
#endif
    return color;
}

// The gradients or the panorama, with `glow` added as a corona is.
vec3 sky_backdrop(vec3 v, vec3 glow, float pixel) {
    float above = sky_above(v);
#ifdef SKY_PANORAMA
    return sky_picture(v, pixel) + glow * above;
#else
    return sky_vertical(v) * (sky_axial(v) + glow * above) * mix(sky.ground, 1.0, above);
#endif
}

// Puts clouds and the glow of lightning in front of `color`.
vec3 sky_weather(vec3 color, vec3 v, vec3 glow, int octaves) {
    float catches = 0.5 * smoothstep(0.0, 0.1, sky_height(v));
#ifdef SKY_CLOUDS
    vec4 cloud = sky_clouds(v, octaves);
    color = mix(color, cloud.rgb * (1.0 + 0.7 * glow), cloud.a);
    catches *= 0.4 + 2.0 * cloud.a * cloud.g / (sky.clouds.color.g + sky.clouds.shade.g + 1e-4);
#endif
#ifdef SKY_LIGHTNING
    color += sky_flash_glow(v) * catches;
#endif
    return color;
}

// Everything. `pixel` is the angle that a pixel covers, by which edges are smoothed.
vec3 sky_color(vec3 v, float pixel) {
    vec3 glow = sky_coronas(v);
    vec3 color = sky_weather(sky_backdrop(v, glow, pixel) + sky_space(v, pixel) * sky_above(v), v, glow, 6);
#ifdef SKY_LIGHTNING
    color += sky_bolt(v, pixel) * sky_above(v);
#endif
    return color;
}

vec3 sky_color(vec3 v) {
    return sky_color(v, 0.002);
}

// The sky as a source of light: without the suns and moons, which are lights of their own.
vec3 sky_environment(vec3 v) {
    return sky_weather(sky_backdrop(v, vec3(0.0), 0.01), v, vec3(0.0), 3);
}

#endif
