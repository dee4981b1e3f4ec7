//! Every mistake is reported at the user's file and line, with its cause.

use super::{Project, project, script};

#[test]
fn mistakes_name_their_line_and_cause() {
    let cases = [
        ("scene:object { mesh = box, positon = { 0, 0, 0 } }", "unknown key 'positon'; did you mean 'position'?"),
        ("scene:object { position = { 0, 0, 0 } }", "'mesh' is required"),
        ("scene:object { box }", "a mesh has no key"),
        ("scene:object { mesh = box, position = { 0, 0 } }", "'position' must be a list of 3 numbers, not a list of 2"),
        ("scene:object { mesh = box, position = { 0, 0 / 0, 0 } }", "item 2 must be a finite number, not NaN"),
        ("scene:object { mesh = box, scale = 1e300 }", "must be a finite number"),
        ("scene:object { mesh = box, scale = 1e30 }", "within 1e15"),
        ("scene:object { mesh = box, material = { color = '#ffffff' } }", "make one with scene:material"),
        ("scene:object { mesh = box, material = sl.scene():material() }", "must be from this scene"),
        ("scene.object { mesh = box }", "call 'object' with a colon"),
        ("scene:objekt {}", "did you mean 'object'?"),
        ("scene:light { type = 'pont' }", "did you mean 'point'?"),
        ("scene:light { color = 'red' }", "'color' must be a colour"),
        ("scene:light { intensity = -1 }", "'intensity' must be"),
        ("scene:light { direction = { 0, 0, 0 } }", "must not be zero"),
        ("scene:light().colour = '#ffffff'", "did you mean 'color'?"),
        ("local it = scene:light(); it:remove(); it.intensity = 2", "this light was removed"),
        ("local it = scene:object { mesh = box }; it:remove(); it:remove()", "this object was removed"),
        ("scene:camera { fov = 180 }", "'fov' must be between 0 and 180"),
        ("scene:material { roughnes = 1 }", "did you mean 'roughness'?"),
        ("scene:material { roughness = 'high' }", "'roughness' must be a number, not the string \"high\""),
        ("scene:material { model = 'pbrr' }", "unknown model 'pbrr'; did you mean 'pbr'?"),
        ("scene:material { color_map = sl.graph():image() }", "an image from another graph"),
        ("scene:material { color_map = 'missing.png' }", "cannot find the file 'missing.png'"),
        ("sl.mesh.spere {}", "did you mean 'sphere'?"),
        ("sl.mesh.sphere { segments = 1e9 }", "'segments' must be from 3 to 2048"),
        ("sl.mesh.new { positions = { 0, 0, 0 }, indices = { 0, 0, 0 } }", "count the vertices from 1"),
        ("sl.texture { size = { 0, 4 } }", "must be from 1 to 16384"),
        ("sl.texture { size = 2, data = function() return 0 / 0 end }", "must return finite numbers"),
        ("graph:image { format = 'rgba16float' }", "did you mean 'rgba16f'?"),
        ("graph:image { size = { 1.5, 2 } }", "must be a whole number"),
        ("graph:image { size = { 2, 2 }, scale = 1 }", "'scale' cannot be given with a 'size'"),
        ("graph:view { type = 'mirror', cascades = 2 }", "a \"mirror\" view has no field 'cascades'"),
        ("graph:fullscreen { color = graph.output }", "'shader' is required"),
        ("graph:fullscreen { shader = 'flat.frag', color = sl.graph():image() }", "must be from this graph"),
        ("graph:fullscreen { shader = 'flat.frag', inputs = { source = 1 } }", "go in 'params'"),
        ("graph:fullscreen { shader = 'flat.frag', params = { source = graph:image() } }", "go in 'inputs'"),
        ("graph:fullscreen { shader = 'flat.frag', defines = { A = 'x\\n#error' } }", "must be one line"),
        ("local t = {}; t.t = t; graph:fullscreen { shader = 'flat.frag', params = t }", "contains itself"),
        ("local t = { 1 }; for _ = 1, 9 do t = { t, t, t, t, t, t } end; paint.params.x = t", "at most 1048576"),
        ("paint.params.tint = { 1, math.huge, 0 }", "parameter 'tint': item 2 must be a finite number"),
        ("paint.vertices = 3", "has no 'vertices'"),
        ("graph.output = graph:image()", "cannot be assigned"),
        ("sl.input.down('spaec')", "did you mean 'space'?"),
        ("require 'skyloom.pipelin'", "did you mean 'pipeline'?"),
        ("require '../secret'", "is not a module name"),
        ("require('skyloom.pipeline').standard(graph, scene, { shadow = {} })", "did you mean 'shadows'?"),
        ("local x = nil; x.y = 1", "attempt to index a nil value"),
        ("error({ code = 1 })", "raised a table"),
        ("error('bare', 0)", "bare"),
        ("coroutine.wrap(function() scene:light { range = 0 } end)()", "'range' must be above 0"),
        ("table.insert(nil, 1)", "bad argument #1 to 'insert'"),
        ("local x =\u{a0}1", "takes only ASCII"),
        ("local x = = 1", "syntax error"),
    ];
    let project = project("");
    for (body, cause) in cases {
        project.write("scene.lua", script(body));
        let outcome = project.check_fails("scene.lua").at("scene.lua", 2).says(cause).says(&body[..body.len().min(40)]);
        assert!(!outcome.stderr.contains("[sandbox]") && !outcome.stderr.contains("traceback"), "{}", outcome.stderr);
    }
}

#[test]
fn what_the_script_returns_is_checked() {
    let cases = [
        ("return", "must end with `return"),
        ("return { scene = sl.scene() }", "needs a 'graph'"),
        ("return { graph = sl.scene() }", "'graph' must be a graph, not a scene"),
        ("return { graph = sl.graph(), updat = print }", "did you mean 'update'?"),
    ];
    for (ending, cause) in cases {
        let text = format!("local sl = require 'skyloom'\n{ending}");
        Project::with(&[("scene.lua", &text)]).check_fails("scene.lua").at("scene.lua", 2).says(cause);
    }
}

#[test]
fn a_bad_key_is_found_where_it_was_written() {
    let project = project("scene:light {\n  position = { 0, 0, 0 },\n  intensity = true,\n}");
    project.check_fails("scene.lua").at("scene.lua", 4).says("used at scene.lua:2");

    project.write("scene.lua", script("require('skyloom.pipeline').standard(graph, scene, { sky = require 'sky' })"));
    project
        .write("sky.lua", "return {\n  vertical = { falloff = 1 },\n  -- falloff = 2\n  sun = { falloff = 'x' },\n}");
    project.check_fails("scene.lua").at("sky.lua", 4).says("falloff' must be a number").says("used at scene.lua:2");
}

#[test]
fn a_module_can_blame_a_key() {
    let project = project("sl.fail('too dim', require('look').lamp, 'glow')");
    project.write("look.lua", "return {\n  glow = 1,\n  lamp = {\n    glow = 0,\n  },\n}");
    project.check_fails("scene.lua").at("look.lua", 4).says("too dim");
}

#[test]
fn errors_in_modules_name_the_module_and_its_caller() {
    let project = project("require('parts.lamp').add(scene)");
    project.write("parts/lamp.lua", "local bulb = require 'bulb'\nreturn { add = function(s)\n  s:light(bulb)\nend }");
    project.write("parts/bulb.lua", "return 5");
    project.check_fails("scene.lua").at("lamp.lua", 3).says("must be a table").says("called from scene.lua:2");
    project.write("parts/bulb.lua", "\nreturn {");
    project.check_fails("scene.lua").at("bulb.lua", 2).says("syntax error");
    project.write("parts/bulb.lua", "return require 'lamp'");
    project.check_fails("scene.lua").at("bulb.lua", 1).says("requires itself");
}

#[test]
fn a_long_path_with_accents_is_not_cut() {
    let folder = "un dossier dont le nom est très long, bien plus que les soixante octets que Lua garde";
    let name = format!("{folder}/é.lua");
    let project = project(&format!("require '{folder}.é'"));
    project.write(&name, "\n\nlocal x = nil + 1");
    project.check_fails("scene.lua").at(&name, 3);
}

#[test]
fn errors_in_update_name_their_line() {
    for (body, cause) in [
        ("paint.params.tint = 0 / 0", "must be a finite number"),
        ("graph:image {}", "only be built while the script loads"),
        ("scene:camera {}.near = -1", "must be above 0"),
    ] {
        project(&format!("update = function()\n{body}\nend")).render_fails("scene.lua").at("scene.lua", 3).says(cause);
    }
}

#[test]
fn print_and_warnings_go_to_standard_error() {
    let project = project("print('a', 1, nil, box)\nfor _ = 1, 3 do sl.warn('mind the gap') end");
    let outcome = project.run(&["graph", "scene.lua", "--format", "json"]).succeeds().says("a\t1\tnil\tmesh\n");
    assert_eq!(outcome.stderr.matches("scene.lua:3: mind the gap").count(), 1);
    assert!(outcome.json()["passes"].is_array());
}
