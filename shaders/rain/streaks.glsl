// Drops that fall through the world, which repeats in boxes. The one that is drawn lies in front of the camera.

uniform Streaks {
    int count;
    float distance, speed, shutter, width, opacity;
} streaks;

Particle fly(int index) {
    vec3 start = quick_random(vec2(index, 0)), own = quick_random(vec2(index, 1));
    vec3 velocity = rain.wind + vec3(own.x - 0.5, -streaks.speed * (0.8 + 0.4 * own.y), own.z - 0.5);
    vec3 box = streaks.distance * vec3(1, 0.6, 1), middle = view.position + 0.45 * box * view.forward;
    vec3 inside = fract(start + (velocity * frame.time - middle) / box) - 0.5;
    vec3 head = middle + inside * box;

    vec3 from_walls = saturate(5.0 - 10.0 * abs(inside));
    float opacity = streaks.opacity * (0.4 + 0.6 * own.z) * from_walls.x * from_walls.y * from_walls.z;
    opacity *= falling(index, streaks.count) * smoothstep(0.3, 1.2, distance(head, view.position));
    return Particle(head, 0.5 * streaks.width, head - (velocity - rain.travel) * streaks.shutter, 0.0, vec4(opacity));
}
