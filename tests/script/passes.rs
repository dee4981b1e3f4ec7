//! Passes: their names, and parameters that change.

use super::project;

#[test]
fn unnamed_passes_are_named_after_their_shader() {
    let project = project(
        r#"
        for _, name in ipairs { false, "flat 2", false } do
          graph:fullscreen { name = name or nil, shader = "flat.frag", params = paint.params, color = graph:image() }
        end
        "#,
    );
    let graph = project.graph("scene.lua", &[]);
    let names: Vec<_> = graph["passes"].as_array().unwrap().iter().map(|pass| pass["name"].as_str().unwrap()).collect();
    assert_eq!(names[..4], ["flat", "flat 2 2", "flat 2", "flat 3"]);
}

#[test]
fn parameters_are_read_again_after_update_and_hooks() {
    let project = project(
        r#"
        local tint = { 0, 0, 0 }
        local function cell(x, params)
          local region = { x, 0, 1, 1 }
          return graph:fullscreen { shader = "flat.frag", params = params, color = graph.output, region = region }
        end
        local whole = { tint = { 0, 0, 0 } }
        cell(0, { tint = tint })
        cell(1, whole)
        local assigned, replaced, switched = cell(2, { tint = tint }), cell(3, { tint = tint }), cell(4, whole)
        graph:on_update(function() tint[2] = tint[1] / 2 end)
        update = function(time)
          tint[1], whole.tint = time, { 0, 0, time }
          assigned.params.tint = { time, time, time }
          replaced.params = { tint = { 1 - time, 0, 0 } }
          switched.enabled = time < 0.6
        end
        "#,
    );
    for (frame, time) in project.render_frames("scene.lua", [5, 1], [2, 3], &["--fps", "4"]).iter().zip([0.5, 0.75]) {
        let switched = if time < 0.6 { [0.0, 0.0, time] } else { [0.0, 1.0, 0.0] };
        let expected = [[time, time / 2.0, 0.0], [0.0, 0.0, time], [time; 3], [1.0 - time, 0.0, 0.0], switched];
        for (color, x) in expected.into_iter().zip(0..) {
            frame.assert_near([x, 0], color, 1e-3);
        }
    }
}
