#ifndef SHADOWS_CUBE
#define SHADOWS_CUBE

#include "lighting/types.glsl"

// How a surface is moved before it is tested. It is the same for all lights.
struct ShadowBias {
    vec3 normal;
    vec3 shift;    // toward the eye
    vec3 lift;     // for each metre along the face's axis
    float nearer;  // a factor on the distance from the light
};

#ifndef CUBE_SHADOWS
ShadowBias shadow_bias(Surface s) { return ShadowBias(s.normal, vec3(0), vec3(0), 1.0); }
#else

// The faces are layers of a 2D array, each a little wider than 90 degrees, so a filtered tap has no seam.

uniform sampler2DArrayShadow cube_shadow_faces;
uniform CubeShadows { float bias; float normal_bias; float softness; } cube_shadows;

// A face spans -1 to 1 over this share of its width.
const float CUBE_SHADOW_INNER = 1.0 - 2.0 * float(CUBE_SHADOW_MARGIN) / float(CUBE_SHADOW_SIZE);
// The width of a texel one metre along the face's axis.
const float CUBE_SHADOW_TEXEL = 2.0 / (float(CUBE_SHADOW_SIZE) * CUBE_SHADOW_INNER);

// The uv, layer and depth of a point, given from the light. Faces lie as those of a Vulkan cube map.
vec4 cube_shadow_coordinates(int slot, vec3 from_light) {
    vec3 size = abs(from_light);
    bool x = size.x >= max(size.y, size.z), y = !x && size.y >= size.z;
    float major = x ? from_light.x : y ? from_light.y : from_light.z;
    float side = major < 0.0 ? -1.0 : 1.0, inverse = side / major;
    vec2 across = vec2(x ? -side * from_light.z : y ? from_light.x : side * from_light.x,
                       y ? side * from_light.z : -from_light.y);
    float layer = float(6 * slot) + (x ? 0.5 : y ? 2.5 : 4.5) - 0.5 * side;
    return vec4(across * (inverse * 0.5 * CUBE_SHADOW_INNER) + 0.5, layer, float(CUBE_SHADOW_NEAR) * inverse);
}

// 1 where the light of `slot` (Light.shadow, 0 or more) reaches a point in the air.
float cube_shadow_tap(int slot, vec3 from_light) {
    return texture(cube_shadow_faces, cube_shadow_coordinates(slot, from_light));
}

#if defined(CUBE_SHADOWS_SOFT) && defined(FRAGMENT_SHADER)
#include "shadows/soft.glsl"
#endif

ShadowBias shadow_bias(Surface s) {
    // A pixel on a triangle's edge may lie a little past it, which in a corner is behind the other wall.
    float w = view.orthographic != 0 ? 1.0 : dot(s.position - view.position, view.forward);
    float pixel = 2.0 * w * view.texel.y / abs(view.view_to_clip[1][1]);
    // A tap reads up to one texel away along both axes of a face. A plane rises by this much there, on any face.
    // The slope bias of the faces makes up for half of it or more.
    vec3 normal = s.geometric_normal, lean = abs(normal);
    float rise = lean.x + lean.y + lean.z - min(lean.x, min(lean.y, lean.z));
    return ShadowBias(normal, s.to_eye * (0.25 * pixel * cube_shadows.bias),
                      normal * (0.6 * rise * CUBE_SHADOW_TEXEL * cube_shadows.normal_bias),
                      1.0 - 0.5 * CUBE_SHADOW_TEXEL * cube_shadows.bias);
}

// The share of a light, whose body has this radius, that reaches a surface.
float cube_shadow(int slot, vec3 from_light, ShadowBias bias, float radius) {
    vec3 size = abs(from_light);
    vec3 lifted = (from_light + bias.shift + bias.lift * max(size.x, max(size.y, size.z))) * bias.nearer;
#if defined(CUBE_SHADOWS_SOFT) && defined(FRAGMENT_SHADER)
    return soft_cube_shadow(slot, lifted, bias.normal, radius * cube_shadows.softness);
#else
    return cube_shadow_tap(slot, lifted);
#endif
}

#endif
#endif
