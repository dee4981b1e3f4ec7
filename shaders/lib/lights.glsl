#ifndef LIB_LIGHTS
#define LIB_LIGHTS

const int LIGHT_POINT = 0;
const int LIGHT_SPOT = 1;
const int LIGHT_DIRECTIONAL = 2;

struct Light {
    vec3 position;
    float range;
    vec3 color;        // times intensity
    int shadow;        // its layers in a `lights` view are 6 * shadow + face; 0 for the light of a `sun` view; else -1
    vec3 direction;    // unit, the way the light travels
    int type;
    vec3 attenuation;  // constant, linear and quadratic terms of the divisor
    float radius;
    vec2 cone;         // a spot's falloff is saturate(cos(angle) * x + y), squared; (0, 1) for other lights
    float ambient;     // the share that reaches every surface in range
    float reserved;
    vec4 data;
};

// Directional lights come first.
layout(std430) readonly buffer Lights {
    uint light_count;
    uint directional_count;
    Light lights[];
};

#endif
