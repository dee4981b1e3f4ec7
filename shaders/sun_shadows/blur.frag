// One direction of a tent filter over a cascade's moments.

#include "lib/view.glsl"
#include "sun_shadows/tuning.glsl"

uniform sampler2DArray source;

layout(location = 0) out vec2 moments;

vec2 moments_at(int offset) {
    ivec2 texel = ivec2(gl_FragCoord.xy), last = ivec2(view.size) - 1;
#ifdef FROM_DEPTH
    return sun_moments(texelFetch(source, ivec3(clamp(texel.x + offset, 0, last.x), texel.y, view.layer), 0).r);
#else
    return texelFetch(source, ivec3(texel.x, clamp(texel.y + offset, 0, last.y), view.layer), 0).rg;
#endif
}

void main() {
    float radius = clamp(sun_tuning.radius, 0.0, 16.0) + 0.5;
    vec3 sum = vec3(0);
    for (int offset = 1 - int(ceil(radius)); offset < radius; offset++) {
        sum += vec3(moments_at(offset), 1) * (radius - abs(offset));
    }
    moments = sum.xy / sum.z;
}
