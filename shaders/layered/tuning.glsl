#ifndef LAYERED_TUNING
#define LAYERED_TUNING

struct Blob {
    vec3 position;
    float strength;
    vec4 axes;  // two vectors on the ground, whose dot products with an offset reach 1 at the blob's edge
    float reach;
};

uniform Layered {
    vec3 sun;
    float sheen;
    vec3 shade;
    float trace;
    vec3 ambient;
    vec3 specular;
#ifdef LAYERED_CANOPY
    vec3 canopy_area;  // the x and z of its middle, and 1 / its width
    float canopy_strength;
#endif
#ifdef LAYERED_BLOBS
    Blob blobs[LAYERED_BLOBS];
#endif
} layered;

uniform MaterialLayered {
    vec3 specular_color;
    float roughness, shininess, max_shininess, rim, rim_power, trail, chrome, clearcoat, sheen;
#ifdef HAS_SPECULAR_MAP_TRANSFORM
    mat3x2 specular_map_transform;
#endif
    float specular_map_uv;
} finish;

#endif
