//! Fields read back as they were written, and a failed assignment changes nothing.

use super::passes;

#[test]
fn objects_lights_and_the_camera_read_back() {
    passes(
        r##"
        expect.same(scene:camera(), nil)
        expect.same(scene:bounds(), nil)
        scene:camera { position = { 1, 2, 3 }, fov = 40, far = math.huge }
        scene:camera().near = 0.1
        assert(scene:camera().near == 0.1 and scene:camera().far == nil)
        expect.error("'far' must be beyond", function() scene:camera().far = 0.01 end)
        expect.same(scene:camera().position, { 1, 2, 3 })

        local it = scene:object { mesh = box, position = { 1, 0, 0 }, rotation = { 0, 450, 0 }, tags = "near" }
        it.scale = 2
        expect.error("within 1e15", function() it.position = { 1e20, 0, 0 } end)
        expect.same({ it.position, it.rotation, it.scale }, { { 1, 0, 0 }, { 0, 450, 0 }, { 2, 2, 2 } })
        expect.same({ it.tags, it.visible, it.mesh, it.material.model }, { { "near" }, true, box, "pbr" })
        expect.same({ scene:bounds() }, { { 0, -1, -1 }, { 2, 1, 1 } })
        it.bounds = { min = { 0, 0, 0 }, max = { 1, 1, 1 } }
        expect.same({ scene:bounds() }, { { 1, 0, -2 }, { 3, 2, 0 } })
        it.visible = false
        expect.same(scene:bounds(), nil)

        local lamp = scene:light { type = "spot", color = "#ff8000", attenuation = { constant = 1, linear = 0.5 } }
        expect.same({ lamp.type, lamp.color, lamp.attenuation }, { "spot", { 1, 0.21586, 0 }, { 1, 0.5, 0 } })
        assert(({ [lamp] = true })[scene:lights()[1]] and sl.type(lamp) == "light" and sl.type(1) == "number")
        lamp:remove()
        scene:light()
        expect.error("was removed", function() return lamp.position end)

        local shared = setmetatable({ intensity = 2 }, { __index = { range = 7 } })
        expect.same({ scene:light(shared).range, scene:light(shared).intensity }, { 7, 2 })
        "##,
    );
}

#[test]
fn rotations_go_about_x_then_y_then_z() {
    passes(
        r#"
        local point = sl.mesh.new { positions = { 1, 2, 3 }, topology = "points" }
        local function turned(rotation)
          local it = scene:object { mesh = point, rotation = rotation }
          local place = scene:bounds()
          it:remove()
          return place
        end
        expect.same(turned { 90, 0, 0 }, { 1, -3, 2 })
        expect.same(turned { 0, 90, 0 }, { 3, 2, -1 })
        expect.same(turned { 0, 0, 90 }, { -2, 1, 3 })
        expect.same(turned { 90, 90, 0 }, { 2, -3, -1 })
        expect.same(turned { 90, 90, 90 }, { 3, 2, -1 })
        expect.same(turned { 0, 1, 0, 1 }, { 3, 2, -1 })
        "#,
    );
}

#[test]
fn materials_take_their_fields_from_their_model() {
    let project = super::project(
        r##"
        local map, image = sl.texture { size = 1 }, graph:image()
        local it = scene:material { model = "toon", ink = "#ffffff", ramp = map, params = { glow = { 1, 2 } } }
        expect.same({ it.bands, it.ink, it.ramp, it.hatch, it.params.glow },
          { 3, { 1, 1, 1 }, map, "a.glsl", { 1, 2 } })
        it.bands, it.ramp, it.params.glow, it.inputs.extra = 5, image, 4, map
        expect.error("'bands' must be at least 1", function() it.bands = 0 end)
        expect.error("did you mean 'bands'", function() return it.band end)
        expect.error("must have another name", function() it.params.ink = 1 end)
        expect.same({ it.bands, it.ramp, it.params.glow, it.inputs.extra }, { 5, image, 4, map })
        it.bands, it.ramp, it.params = nil, false, {}
        expect.same({ it.bands, it.ramp, it.params.glow, it.inputs.extra }, { 3, nil, nil, map })
        it.model, it.inputs = "pbr", nil
        expect.same(it.metallic, 0)
        expect.error("no field 'ink'", function() return it.ink end)
        "##,
    );
    project.write(
        "skyloom/materials/toon.lua",
        r##"return { fields = {
          bands = { type = "integer", default = 3, min = 1 }, ink = "#000000", ramp = { type = "map" },
          hatch = { type = "shader", default = "a.glsl" },
        } }"##,
    );
    project.run(&["check", "scene.lua"]).succeeds();
}

#[test]
fn resources_and_views_read_back() {
    passes(
        r#"
        local cubes = graph:image { name = "probes", type = "cube", size = 8, layers = 2, mips = true }
        expect.same({ cubes.name, cubes.size, cubes.layers, cubes.mips }, { "probes", { 8, 8 }, 2, true })
        expect.same({ graph:image { size = { 2, 3, 4 } }.type, graph:image { scale = 0.5 }.scale }, { "3d", 0.5 })
        assert(cubes:mip(1) == cubes:mip(1) and cubes:mip(1) ~= cubes and graph.output == graph.output)
        expect.same(graph:buffer { size = 2 ^ 10 }.size, 1024)

        local mirror = graph:view { type = "mirror", height = 2 }
        expect.same(mirror.plane, { 0, 1, 0, -2 })
        mirror.plane = { 0, 0, 2, 4 }
        expect.same({ mirror.plane, mirror.height }, { { 0, 0, 1, 2 } })
        local sun = graph:view { type = "sun" }
        expect.error("cannot be assigned", function() sun.cascades = 2 end)
        expect.same(graph:view { type = "fixed", height = 3 }.height, 3)
        "#,
    );
}

#[test]
fn command_line_values_arrive_typed() {
    let project = super::project(
        "expect.same(sl.args, { count = 3, gain = 0.5, on = false, word = 'nan', path = 'a=b' })
        assert(math.type(sl.args.count) == 'integer' and not sl.device.interactive and not sl.input.down 'a')",
    );
    let values = ["count=3", "gain=.5", "on=false", "word=nan", "path=a=b"].map(|value| ["--set", value]);
    project.run(&[&["check", "scene.lua"], values.as_flattened()].concat()).succeeds();
}
