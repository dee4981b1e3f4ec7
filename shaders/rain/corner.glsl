#ifndef RAIN_CORNER
#define RAIN_CORNER

// Every six vertices are the two triangles of one square from -1 to 1.
vec2 square_corner() {
    int vertex = gl_VertexIndex % 6;
    return vec2(0x32 >> vertex & 1, 0x2C >> vertex & 1) * 2.0 - 1.0;
}

#endif
