//! The showcase scenes draw a real picture with no validation finding, and the lettering that they use is right.

use crate::{
    staged,
    support::{Image, Project},
};

fn assert_lively(image: &Image) {
    let share = |test: fn(&[f32; 4]) -> bool| {
        image.pixels.iter().filter(|pixel| test(pixel)).count() as f32 / image.pixels.len() as f32
    };
    assert!(image.pixels.iter().flatten().all(|value| value.is_finite()));
    assert!(share(|pixel| pixel[1] < 0.1) > 0.03 && share(|pixel| pixel[1] > 0.3) > 0.1, "{image:?}");
    assert!(share(|pixel| pixel[0] > 0.1 && pixel[0] > 4.0 * pixel[1]) > 0.001, "no red paint in {image:?}");
}

#[test]
fn speedway_draws_at_both_ends_of_quality() {
    for quality in ["quality=low", "quality=high"] {
        assert_lively(&Project::new().render("speedway", [160, 90], &["--set", quality]));
    }
}

#[test]
fn materials_draws() {
    assert_lively(&Project::new().render("materials", [160, 90], &[]));
}

#[test]
fn lettering_centres_each_line_in_its_row() {
    let project = staged(
        r#"
        local lines = { { text = "l", color = { 1, 0, 0 }, background = { 0, 0, 1 } }, { text = "-" } }
        local sign = require("skyloom.lettering").bake(graph, { name = "sign", size = { 88, 44 }, lines = lines })
        graph:copy { source = sign, target = graph.output }
        return { graph = graph }"#,
    );
    // A grid step is 4 pixels, so the L runs down x = 36 from y = 10, and along y = 34 to x = 52.
    let image = project.render_png("scene.lua", [88, 88], &[]);
    let (red, blue) = ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
    for (pixel, color) in
        [([36, 12], red), ([50, 34], red), ([50, 12], blue), ([44, 66], [1.0; 3]), ([44, 50], [0.0; 3])]
    {
        image.assert_near(pixel, color, 0.01);
    }
}
