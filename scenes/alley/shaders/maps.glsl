// What the surfaces of the street share.

uniform sampler2D stains;

// Only the ground keeps its highlights at low quality, and nothing does in a puddle's reflection.
#if (defined(QUALITY_LOW) && !defined(HAS_REFLECTIVITY)) || defined(VIEW_CLIPPED)
#define LAMBERT
#endif

// Without anisotropic filtering a street seen along its length is a blur, so this picks a sharper mip.
vec4 read_map(sampler2D map, vec2 uv) {
#ifdef NO_ANISOTROPY
    vec2 right = dFdx(uv), down = dFdy(uv);
    float area = abs(right.x * down.y - right.y * down.x) * float(textureSize(map, 0).x * textureSize(map, 0).y);
    float mip = 0.5 * log2(area + 1e-6);
#ifdef QUALITY_LOW
    mip = round(mip);
#endif
    return textureLod(map, uv, mip);
#else
    return texture(map, uv);
#endif
}

// The directions to the right and up along a surface; on a floor, east and north.
mat3 surface_axes(vec3 normal) {
    vec3 right = abs(normal.y) > 0.9 ? vec3(1, 0, 0) : normalize(vec3(normal.z, 0, -normal.x));
    return mat3(right, cross(normal, right), normal);
}

// Metres across and down a surface, so that boxes of any size need no uvs.
vec2 surface_metres(vec3 position, mat3 axes) {
    return vec2(dot(position, axes[0]), -dot(position, axes[1]));
}

// Less of the sky is seen from the bottom of the street.
float street_openness(vec3 position) {
    return clamp(0.4 + position.y / 16.0, 0.0, 1.0);
}
