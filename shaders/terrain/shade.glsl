#ifndef TERRAIN_SHADE
#define TERRAIN_SHADE

// The land's apertures by position, and the `aperture` slot, through which objects take the land's shade.

#include "terrain/aperture.glsl"
#include "terrain/heights.glsl"

uniform sampler2D terrain_apertures;

Aperture aperture_opened(Aperture aperture, float share) {
    return Aperture(normalize(mix(aperture.direction, OPEN_SKY.direction, share)), mix(aperture.area, 1.0, share));
}

// Of the top surface. Past the land's edge it opens to the whole sky.
Aperture terrain_aperture(vec2 xz) {
    vec2 size = vec2(textureSize(terrain_apertures, 0));
    vec2 at = (terrain_texel(xz) / terrain.last * (size - 1.0) + 0.5) / size;
    float outside = saturate(-terrain_inside(xz) / (0.05 * terrain.last.x * terrain.cell.x));
    return aperture_opened(aperture_from(textureLod(terrain_apertures, at, 0.0)), outside);
}

// Of a point in the air: that of the ground below, wholly open by the height of the highest peak.
Aperture aperture_above(vec3 position) {
    float ground = max(terrain_height(terrain_texel(position.xz)), relief.level);
    float risen = saturate((position.y - ground) / max(relief.high - ground, 1e-3));
    return aperture_opened(terrain_aperture(position.xz), risen);
}

// `radius` is the light's, in degrees.
float aperture_visibility(vec3 position, vec3 to_light, float radius) {
    return aperture_passes(aperture_above(position), to_light, radians(radius));
}

float aperture_openness(vec3 position) {
    return aperture_above(position).area;
}

#endif
