//! Textures made and edited by a script.

use super::{passes, project};

#[test]
fn texels_are_read_filtered_and_edited() {
    passes(
        r##"
        local t = sl.texture { size = { 4, 2 }, format = "r32f", data = function(x, y) return x + 10 * y end }
        expect.same({ t.size, t.format, t:get(3, 1) }, { { 4, 2 }, "r32f", 13 })
        expect.same({ t:sample(0.5, 0.5), t:sample(0.25, 0.25), t:sample(-5, 0), t:sample(9, 9) }, { 6.5, 0.5, 0, 13 })
        expect.same({ t:range(1, 0, 2, 9) }, { 1, 12 })
        expect.error("'x' must be from 0 to 3", t.get, t, 4, 0)

        -- Every call sees the texels as they were before the edit.
        t:edit(1, -3, 99, 99, function(x, y, old) if x < 3 then return old + t:get(x, 0) end end)
        expect.same({ t:get(0, 1), t:get(1, 0), t:get(2, 1), t:get(3, 1) }, { 10, 2, 14, 13 })
        expect.error("stop", t.edit, t, function(_, y) return y == 0 and -1 or error("stop") end)
        expect.same({ t:range() }, { 0, 14 })

        local colors = sl.texture { size = { 3, 1 }, srgb = true, data = { "#808080", { 1, 0, 0, 0 }, { 1 } } }
        expect.same({ colors:get(0, 0) }, { 0.21586, 0.21586, 0.21586, 1 })
        expect.same({ { colors:get(1, 0) }, { colors:get(2, 0) } }, { { 1, 0, 0, 0 }, { 1, 1, 1, 1 } })
        colors:set(0, 0, 0, 1, 0)
        expect.same({ colors:get(0, 0) }, { 0, 1, 0, 1 })
        expect.error("must have 8 numbers", sl.texture, { size = { 2, 1 }, data = { 1, 2, 3 } })
        "##,
    );
}

#[test]
fn a_shader_sees_the_texels_and_their_edits() {
    let project = project(
        r#"
        local t = sl.texture { size = 2, format = "rgba16f", data = function(x, y) return x, y, 0.25 end }
        local inputs = { source = t:sampled { filter = "nearest", wrap = { "repeat", "clamp" } } }
        graph:fullscreen { shader = "show.frag", inputs = inputs, color = graph.output }
        update = function(time) if time > 0 then t:set(1, 0, 0, 0, 1) end end
        "#,
    );
    project.write(
        "show.frag",
        "uniform sampler2D source; layout(location = 0) in vec2 uv; layout(location = 0) out vec4 color;
        void main() { color = texture(source, 2 * uv); }",
    );
    let frames = project.render_frames("scene.lua", [4, 4], [0, 1], &[]);
    frames[0].assert_near([3, 0], [1.0, 0.0, 0.25], 1e-3).assert_near([2, 2], [0.0, 1.0, 0.25], 1e-3);
    frames[1].assert_near([3, 0], [0.0, 0.0, 1.0], 1e-3).assert_near([0, 0], [0.0, 0.0, 0.25], 1e-3);
}
