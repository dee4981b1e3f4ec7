//! `skyloom run` in a real window. Each test has an X server of its own, and needs Xvfb and xdotool.

#![cfg(all(target_os = "linux", feature = "inspector"))]

mod camera;
mod desktop;
mod inspector;
mod reload;
#[path = "../support/mod.rs"]
mod support;
mod surface;
mod time;
mod write_back;

use support::Project;

/// A project whose `scene.lua` fills the picture with the GLSL expression `color`. `lua` may set `update`, change
/// `params.tint`, and add to `scene` and `graph`.
fn flat(color: &str, lua: &str) -> Project {
    let shader = format!(
        "#include \"lib/frame.glsl\"\n#include \"lib/view.glsl\"\n\
         uniform Params {{ vec3 tint; }};\n\
         layout(location = 0) in vec2 uv;\nlayout(location = 0) out vec4 color;\n\
         void main() {{ color = vec4({color}, 1); }}\n"
    );
    Project::with(&[("scene.lua", &flat_script(lua)), ("flat.frag", &shader)])
}

/// `lua` starts on line 3.
fn flat_script(lua: &str) -> String {
    format!(
        "local sl = require 'skyloom'\n\
         local scene, graph, params, update = sl.scene(), sl.graph(), {{ tint = '#000000' }}\n{lua}\n\
         graph:fullscreen {{ name = 'flat', shader = 'flat.frag', params = params, color = graph.output }}\n\
         return {{ scene = scene, graph = graph, update = update }}\n"
    )
}

/// A project with the standard sky and nothing else.
fn sky_project(sky: &str) -> Project {
    let scene = "local sl = require 'skyloom'\n\
        local scene, graph = sl.scene(), sl.graph()\n\
        scene:camera { position = { 0, 0, 0 }, target = { 0, 1, -0.5 }, fov = 20 }\n\
        require('skyloom.pipeline').standard(graph, scene, { sky = require 'sky', tonemap = 'none' })\n\
        return { scene = scene, graph = graph }\n";
    Project::with(&[("scene.lua", scene), ("sky.lua", sky)])
}

/// Above the horizon this sky is `color` times `side`: the gradient's other colours are the same, and the sun is dark.
fn plain_sky(color: &str, side: &str) -> String {
    format!(
        "-- A plain sky. {color} is its colour.\n\
         local base, side = '{color}', '{side}'\n\
         return {{\n\
         \x20 vertical = {{ zenith = base, horizon = base }},\n\
         \x20 axis = {{ solar = side, side = side, antisolar = side }},\n\
         \x20 sun = {{ direction = {{ 0, 0.1, 1 }}, corona = {{ 0, 0, 0 }} }},\n\
         }}\n"
    )
}
