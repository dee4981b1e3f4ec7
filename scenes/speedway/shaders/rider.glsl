// Hangs the rider off the inside of the bike. `data.x` is from -1 (right) to 1 (left).
// u is how far a vertex follows the body, and v how far it follows the knee on its side.

void displace(inout Vertex v) {
    float hang = v.data.x, knee = max(v.uv.y * hang, 0.0) * sign(hang);
    v.position += object_vector(vec3(0.19 * hang * v.uv.x + 0.17 * knee, -0.05 * hang * hang * v.uv.x * v.uv.x, 0));
}
