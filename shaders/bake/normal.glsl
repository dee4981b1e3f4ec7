#ifndef BAKE_NORMAL
#define BAKE_NORMAL

// A normal map's texel, from how fast the height grows with u and with v. Height is measured in widths of the
// texture. As in glTF, green points up the picture, against v.
vec3 normal_from_slope(vec2 slope) {
    return normalize(vec3(-slope.x, slope.y, 1.0)) * 0.5 + 0.5;
}

// The same from a function `float height(vec2 uv)`, which is called four times.
#define NORMAL_FROM_HEIGHT(height, uv) normal_from_slope(0.5 / fwidth(uv) * vec2( \
    height((uv) + dFdx(uv)) - height((uv) - dFdx(uv)), height((uv) + dFdy(uv)) - height((uv) - dFdy(uv))))

// The same from one channel of a tiling image, whose value 1 stands `depth` high. It is the cheaper way when the
// height takes long to work out.
vec3 normal_from_image(sampler2D heights, int channel, vec2 uv, float depth) {
    vec2 size = vec2(textureSize(heights, 0)), x = vec2(1.0 / size.x, 0), y = vec2(0, 1.0 / size.y);
    vec2 rise = vec2(textureLod(heights, uv + x, 0.0)[channel] - textureLod(heights, uv - x, 0.0)[channel],
                     textureLod(heights, uv + y, 0.0)[channel] - textureLod(heights, uv - y, 0.0)[channel]);
    return normal_from_slope(0.5 * depth * size * rise);
}

#endif
