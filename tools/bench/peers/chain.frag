layout(location = 0) out vec4 color;

#ifdef FIRST
void main() { color = vec4(0); }
#else
uniform sampler2D source;
void main() { color = texelFetch(source, ivec2(gl_FragCoord.xy), 0) + 1.0 / 255; }
#endif
