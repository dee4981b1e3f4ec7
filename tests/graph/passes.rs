//! Each kind of pass, and each way of binding by name, against values known beforehand.

use crate::rig::{Rig, fragment};

#[test]
fn parameters_of_every_type_reach_the_shader() {
    let mut rig = Rig::new([10, 1]);
    let declarations = "
        struct Stop { float at; vec3 tint; };
        uniform Params { int whole; bool on; vec3 tint; vec4 opaque; mat3 turn; float list[3]; Stop stops[2]; uvec2 pair; };
        uniform Sky { float whole; } sky;";
    let values = "float[](whole, float(on), tint.g, opaque.a, turn[2][1], list[1], list[2], stops[1].tint.b, pair.y, sky.whole)[int(gl_FragCoord.x)]";
    rig.project.write("all.frag", fragment(declarations, values));
    rig.load(
        "graph:fullscreen { shader = 'all.frag', color = graph.output, params = {
            whole = -3, on = true, tint = '#00bc00', opaque = { 0, 0, 0 }, turn = { { 1, 2, 3 }, { 4, 5, 6 }, { 7, 8, 9 } }, list = { 1, 2.5 },
            stops = { { at = 0, tint = { 0, 0, 0 } }, { at = 1, tint = { 0, 0, 0.25 } } }, pair = { 1, 4000000 }, sky = { whole = 0.5 } } }",
    );
    rig.frame(0.0);
    let output = rig.output();
    for (x, expected) in (0..).zip([-3.0, 1.0, 0.502_886, 1.0, 8.0, 2.5, 0.0, 0.25, 4e6, 0.5]) {
        output.assert_near([x, 0], [expected; 3], 1e-5);
    }
}

#[test]
fn copies_flip_scale_and_make_mips() {
    let mut rig = Rig::new([4, 4]);
    rig.project.write("uv.frag", fragment("", "uv, 0, 1"));
    rig.load(
        "local source = graph:image { name = 'source', format = 'rgba32f', mips = true, persistent = true }
        graph:fullscreen { shader = 'uv.frag', color = source }
        graph:copy { mips = source }
        graph:copy { source = source, target = graph:image { name = 'half', scale = 0.5, persistent = true }, flip = 'x' }
        graph:copy { source = source, target = graph.output, flip = 'y' }",
    );
    rig.frame(0.0);
    rig.image("source", 0, 0).assert_near([0, 0], [0.125, 0.125, 0.0], 1e-6);
    rig.image("source", 1, 0).assert_near([1, 0], [0.75, 0.25, 0.0], 1e-2);
    rig.image("source", 2, 0).assert_near([0, 0], [0.5, 0.5, 0.0], 1e-2);
    rig.image("half", 0, 0).assert_near([0, 0], [0.75, 0.25, 0.0], 1e-2);
    rig.output().assert_near([0, 0], [0.125, 0.875, 0.0], 1e-6);
}

#[test]
fn a_cube_view_matches_how_cubes_are_sampled() {
    let mut rig = Rig::new([6, 1]);
    rig.project.write("ray.frag", fragment("#include \"lib/view.glsl\"", "view_ray(uv), 1"));
    let probes = "const vec3 probes[6] = { {3, 1, 2}, {-3, 1, 2}, {1, 3, 2}, {1, -3, 2}, {1, 2, 3}, {1, 2, -3} }; uniform samplerCube cube;";
    rig.project.write(
        "probe.frag",
        fragment(probes, "texture(cube, probes[int(gl_FragCoord.x)]).xyz - normalize(probes[int(gl_FragCoord.x)]), 1"),
    );
    rig.load(
        "local cube = graph:image { type = 'cube', size = { 32, 32 } }
        graph:fullscreen { name = 'rays', shader = 'ray.frag', view = graph:view { type = 'cube', position = { 1, 2, 3 } }, color = cube }
        graph:fullscreen { name = 'probe', shader = 'probe.frag', inputs = { cube = cube }, color = graph.output }",
    );
    assert_eq!(rig.frame(0.0), "rays*6 probe");
    let output = rig.output();
    for face in 0..6 {
        output.assert_near([face, 0], [0.0; 3], 0.01);
    }
}

#[test]
fn compute_fills_volumes_counts_from_zero_and_drives_a_draw() {
    let mut rig = Rig::new([4, 1]);
    rig.project.write(
        "volume.comp",
        "layout(local_size_x = 2) in; layout(r32f) writeonly uniform image3D volume; buffer Draw { uint vertices; uint instances; uvec2 firsts; };
        void main() { imageStore(volume, ivec3(gl_GlobalInvocationID), vec4(gl_GlobalInvocationID.z + 5)); atomicMax(vertices, 1); if (gl_GlobalInvocationID.xy == uvec2(0)) atomicAdd(instances, 1); }",
    );
    rig.project.write(
        "dots.vert",
        "uniform sampler3D volume; layout(location = 0) flat out vec4 data;
        void main() { data = texelFetch(volume, ivec3(1, 1, gl_InstanceIndex), 0); gl_Position = vec4(gl_InstanceIndex * 0.5 - 0.75, 0, 0, 1); gl_PointSize = 1; }",
    );
    rig.load(
        "local volume, draw = graph:image { type = '3d', size = { 2, 2, 3 }, format = 'r32f' }, graph:buffer { size = 16 }
        graph:compute { shader = 'volume.comp', inputs = { volume = volume, Draw = draw } }
        graph:draw { indirect = draw, topology = 'points', vertex = 'dots.vert', shader = 'data.frag', inputs = { volume = volume }, color = graph.output }",
    );
    for _ in 0..2 {
        rig.frame(0.0);
        assert_eq!(rig.output().pixels.iter().map(|pixel| pixel[0]).collect::<Vec<_>>(), [5.0, 6.0, 7.0, 0.0]);
    }
}

#[test]
fn multisampled_colour_and_depth_resolve() {
    let mut rig = Rig::new([1, 1]);
    rig.load(
        "scene:camera { position = { 0, 0, 2 }, target = { 0, 0, 0 }, height = 2, near = 1, far = 5 }
        scene:object { mesh = sl.mesh.box { size = { 2, 4, 0.001 } }, position = { -1, 0, 0 }, data = { 1, 1, 1, 1 } }
        local color, plain = graph:image { samples = 4 }, graph:image {}
        graph:draw { vertex = 'data.vert', shader = 'data.frag', color = color, resolve = plain, depth = graph:image { format = 'depth', samples = 4 },
          depth_resolve = graph:image { name = 'depth', format = 'depth', persistent = true } }
        graph:copy { source = plain, target = graph.output }",
    );
    rig.frame(0.0);
    assert_eq!(rig.value(), 0.5, "two of the four standard samples lie left of the middle");
    rig.image("depth", 0, 0).assert_near([0, 0], [0.75; 3], 1e-3);
}

#[test]
fn a_region_and_a_discard_leave_the_rest_defined() {
    let mut rig = Rig::new([4, 1]);
    rig.project.write(
        "left.frag",
        "layout(location = 0) out vec4 color; void main() { if (gl_FragCoord.x > 1) discard; color = vec4(9); }",
    );
    rig.load(
        "graph:fullscreen { shader = 'left.frag', color = graph.output }
        local patch = graph:fullscreen { shader = 'fill.frag', params = { value = 2 }, region = { 0, 0, 1, 1 }, color = graph.output }
        update = function(time) patch.region = { time, 0, 99, 99 } end",
    );
    for (time, expected) in [(2.0, [9.0, 0.0, 2.0, 2.0]), (3.0, [9.0, 0.0, 0.0, 2.0]), (7.0, [9.0, 0.0, 0.0, 0.0])] {
        rig.frame(time);
        assert_eq!(rig.output().pixels.iter().map(|pixel| pixel[0]).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_image_is_read_back_before_the_first_update_and_edits_upload_only_their_area() {
    let mut rig = Rig::new([1, 1]);
    rig.load(
        "local image, texture = graph:image { format = 'r32f', size = { 64, 64 } }, sl.texture { size = { 64, 64 }, format = 'r32f', mips = false }
        graph:fullscreen { when = 'once', shader = 'fill.frag', params = { value = 5 }, color = image }
        graph:copy { when = 'changed', source = image, target = texture }
        graph:fullscreen { when = 'changed', shader = 'show.frag', inputs = { source = texture }, color = graph.output }
        update = function() texture:edit(31, 31, 2, 2, function(_, _, value) return value + 1 end) end",
    );
    assert_eq!((rig.frame(0.0), rig.value()).1, 6.0);
    let before = rig.renderer.counters().asset_bytes;
    assert_eq!((rig.frame(0.0), rig.value()).1, 7.0);
    assert_eq!(rig.renderer.counters().asset_bytes - before, 2 * 2 * 4);
}

#[test]
fn depth_that_is_never_drawn_to_can_be_sampled_and_matrices_may_decide_branches() {
    let mut rig = Rig::new([2, 1]);
    let declarations = "uniform sampler2D source; uniform Params { mat4 turn; int count; };
        float pick() {
            float sum = 1;
            if ((turn * vec4(uv, 0, 1)).x < 0.5) for (int i = 0; i < count; i++) sum += 1 + texture(source, uv + sin(sum)).r;
            return sum;
        }";
    rig.project.write("branch.frag", fragment(declarations, "pick()"));
    rig.load(
        "graph:fullscreen { shader = 'branch.frag', inputs = { source = graph:image { format = 'depth', persistent = true } }, color = graph.output,
          params = { turn = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }, count = 3 } }",
    );
    rig.frame(0.0);
    rig.output().assert_near([0, 0], [4.0; 3], 0.0).assert_near([1, 0], [1.0; 3], 0.0);
}

#[test]
fn an_aliased_image_can_be_looked_at() {
    let mut rig = Rig::new([2, 2]);
    rig.load(
        "local last
        for index = 1, 6 do
          local image = graph:image { name = 'step' .. index }
          if last then graph:copy { source = last, target = image } end
          graph:fullscreen { shader = 'fill.frag', params = { value = index }, blend = 'add', color = image }
          last = image
        end
        graph:copy { source = last, target = graph.output }",
    );
    rig.frame(0.0);
    let report = rig.renderer.report(&rig.script.as_ref().unwrap().world()).unwrap();
    assert_eq!(3 * report.allocated_bytes, report.transient_bytes);
    rig.renderer.expose(Some("step2"));
    rig.frame(0.0);
    assert_eq!((rig.image("step2", 0, 0).center()[0], rig.value()), (3.0, 21.0));
}
