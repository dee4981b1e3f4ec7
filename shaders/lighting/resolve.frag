// Averages a pixel's samples. Before tone mapping each is weighted as Reinhard's curve would shrink it, or one
// bright sample would fill the pixel and leave the edge as jagged as before.

uniform sampler2DMS source;
layout(location = 0) out vec4 color;

void main() {
    vec4 sum = vec4(0);
    float total = 0.0;
    for (int index = 0; index < SAMPLES; index++) {
        vec4 one = texelFetch(source, ivec2(gl_FragCoord.xy), index);
#ifdef TONE_MAPPED
        float weight = 1.0 / (1.0 + max(max(one.r, one.g), max(one.b, 0.0)));
#else
        float weight = 1.0;
#endif
        sum += one * weight;
        total += weight;
    }
    color = sum / total;
}
