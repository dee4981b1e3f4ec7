-- A back street just before rain: lamps with cube shadows, lit fog, and puddles that mirror both.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene, graph = sl.scene(), sl.graph()
local materials = require "materials"(scene, graph)
local houses = require "houses"(scene, materials)
local props = require "props"(scene, materials, houses.pane)

scene:camera { position = { 0.5, 1.15, 6.5 }, target = { 0.1, 3.1, -14 }, fov = 50 }

-- A word of `rows` is a floor, and a letter a window: dark (.), dim (o) or bright (O). D is a door.
houses.street(2.7)
houses.house { from = { -3.7, 10 }, to = { -3.7, 1.2 }, color = "#80503c", rows = { "o..O", ".O..", ".D.o" } }
houses.house { from = { -3.7, 1.2 }, to = { -3.7, -5.4 }, color = "#96543c", rows = { ".o.", "o.O", "shop" } }
houses.house { from = { -3.6, -5.4 }, to = { -3.6, -13 }, color = "#a39a84", plaster = 0.6, shutters = true,
  rows = { ".O.", "o.o", ".oO", "oD." } }
houses.house { from = { -3.7, -13 }, to = { -3.7, -25 }, color = "#705044", escape = 1,
  rows = { "O..o.", ".oO..", "o.D.O" } }
houses.house { from = { -3.8, -25 }, to = { 0.5, -44 }, color = "#8a8478", plaster = 0.7,
  rows = { ".o..O.o", "O..o..O", ".O..oO.", "o.DO.Do" } }
houses.house { from = { 3.7, 0.6 }, to = { 3.7, 10 }, color = "#705044", rows = { "o..O", "..o.", ".oD." } }
houses.house { from = { 8.5, -6.5 }, to = { 8.5, 0.6 }, color = "#80503c", rows = { "..o", "o..", "..." } }
houses.house { from = { 3.7, -6.5 }, to = { 8.5, -6.5 }, color = "#8c5640", escape = 1, rows = { ".o", "O.", "oO", ".D" } }
houses.house { from = { 3.7, -15 }, to = { 3.7, -6.7 }, color = "#8c5640", escape = 2, rows = { "o..", ".O.", "..o", "D.o" } }
houses.house { from = { 3.8, -26 }, to = { 3.8, -15 }, color = "#7d8a88", plaster = 0.65, rows = { ".O.o", "o..O", "shop" } }
houses.bridge { from = { -3.7, -21 }, to = { 3.8, -21 }, color = "#80584a" }
houses.tower({ 2, 0, -68 }, 24)

props.lamp({ position = { -2.85, 3.3, -5.2 }, color = "#ffb468", intensity = 22, range = 12 }, 0)
props.lamp { position = { 5.6, 3.3, -4.2 }, color = "#ffc488", intensity = 60, range = 14 }
props.lamp { position = { 2.9, 3.6, -13.5 }, color = "#ffb468", intensity = 22, range = 10 }
props.lamp { position = { -2.9, 3.6, -17.5 }, color = "#ffb468", intensity = 22, range = 10 }
props.lamp { position = { 1.6, 3.5, -27 }, color = "#b8e4ff", intensity = 70, range = 15 }
props.lamp { position = { -0.6, 3.5, -35 }, color = "#b8e4ff", intensity = 40, range = 12 }
local swing = props.pendant({ 0, 5.9, -8.5 }, 1, { color = "#ffe0b0", intensity = 70, range = 11, inner = 25, outer = 52 })
scene:light { position = { -3.1, 2.1, -2 }, color = "#ffa550", intensity = 6, range = 6, radius = 0.8 }

props.sign { text = "HOTEL", down = true, position = { -2.75, 6, -9.5 }, width = 0.85, color = "#ff3044", intensity = 14 }
props.sign { text = "JAZZ", position = { 2.85, 3.1, -8.2 }, width = 1.3, color = "#28d8ff", intensity = 6 }
props.wire({ -3.6, 6.4, -8.5 }, { 3.7, 6.4, -8.5 }, 0.5)
props.wire({ -3.7, 6.9, -3 }, { 3.7, 7.8, -7 }, 0.7)
props.wire({ -3.6, 8.6, -12 }, { 3.7, 8, -10 }, 0.6)
props.wire({ -3.6, 5.4, -12.5 }, { 3.8, 5.6, -16 }, 0.8, 14)
props.railings({ 3.6, 0.1, 0.6 }, 7)

props.put("walker", { 0.5, 0, -12 })
props.put("table", { -3.15, 0.12, -1.6 })
props.put("barrel", { -3.25, 0.12, -4.6 })
props.put("crates", { -3.2, 0.12, -7.2 })
props.put("bicycle", { 3.3, 0.12, -2.6 }, 90)
props.put("bin", { 3.2, 0.12, -6.2 })
props.put("bags", { 3.1, 0.12, -5.5 })
props.put("cat", { -3.2, 1.02, -4.6 })
for z = -11, 1, 4 do props.put("bollard", { -2.7, 0.12, z }) end

pipeline.standard(graph, scene, {
  sky = require "sky",
  shadows = { size = 512 },
  sun_shadows = false,
  reflection = { mode = "planar", blur = 0.8, fresnel = 0.3, distortion = 0.3 },
  fog = {
    model = "scatter",
    shafts = true,
    density = 0.035,
    falloff = 0.12,
    color = "#24455c",
    glow = 1,
    anisotropy = 0.3,
  },
  bloom = { intensity = 0.25, threshold = 1 },
  antialias = "fxaa",
  exposure = 1,
  tonemap = { curve = "agx", contrast = 1.15, saturation = 1.2, vignette = 0.45 },
})

return {
  scene = scene,
  graph = graph,
  update = function(time)
    swing(14 * math.sin(1.9 * time + 0.6))
  end,
}
