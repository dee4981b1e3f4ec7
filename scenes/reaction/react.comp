// One step. Red is the food, and green the chemical that eats it.

layout(local_size_x = 8, local_size_y = 8) in;

uniform sampler2D before;
layout(rg32f) writeonly uniform image2D after;
uniform Params {
    float feed;
    float kill;
    vec3 brush;  // uv, and a radius in cells
};

vec2 cell(ivec2 at) {
    ivec2 size = textureSize(before, 0);
    return texelFetch(before, (at + size) % size, 0).rg;
}

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    vec2 here = cell(at);
    vec2 around = cell(at + ivec2(1, 0)) + cell(at - ivec2(1, 0)) + cell(at + ivec2(0, 1)) + cell(at - ivec2(0, 1));
    float eaten = here.r * here.g * here.g;
    vec2 reaction = vec2(feed * (1.0 - here.r) - eaten, eaten - (feed + kill) * here.g);
    vec2 next = here + vec2(0.2, 0.1) * (around - 4.0 * here) + reaction;

    // History starts as zeros, which the simulation itself never reaches.
    if (here == vec2(0)) {
        vec2 p = 0.11 * vec2(at);
        next = sin(p.x + 2.0 * sin(0.7 * p.y)) * sin(1.3 * p.y + 2.0 * sin(0.4 * p.x)) > 0.85 ? vec2(0.5, 0.25) : vec2(1, 0);
    }
    if (distance(vec2(at), brush.xy * vec2(imageSize(after))) < brush.z) next = vec2(0.5, 0.25);
    imageStore(after, at, vec4(next, 0, 0));
}
