#ifndef ENVIRONMENT_HARMONICS
#define ENVIRONMENT_HARMONICS

// The spherical harmonics of the first three bands, without their constant factors.
float[9] harmonics(vec3 d) {
    return float[](1.0, d.x, d.y, d.z, d.x * d.y, d.y * d.z, d.z * d.x, d.x * d.x - d.z * d.z, 3.0 * d.y * d.y - 1.0);
}

#endif
