-- Run it with `skyloom run .`, then change anything here, in sky.lua or in grade.frag, and save.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene = sl.scene()
scene:camera { position = { 2.2, 1.1, 8.5 }, target = { 0.2, 1.5, 0 }, fov = 42 }

local water = scene:material { color = "#10202c", roughness = 0.08, reflectivity = 0.8 }
local stone = scene:material { color = "#cbbfae", roughness = 0.8 }
local gold = scene:material { color = "#ffc66b", metallic = 1, roughness = 0.25 }
local flame = scene:material { color = "#000000", emissive = "#ffb060", emissive_strength = 9 }

scene:object { mesh = sl.mesh.plane { size = { 4000, 4000 } }, material = water, tags = { "no_shadow" } }
for step = 0, 1 do
  local disc = sl.mesh.cylinder { radius = 2.9 - 0.35 * step, height = 0.14, segments = 64 }
  scene:object { mesh = disc, material = stone, position = { 0, 0.07 + 0.14 * step, 0 } }
end

local column = sl.mesh.merge {
  { mesh = sl.mesh.box { size = { 0.42, 0.14, 0.42 } }, position = { 0, 0.35, 0 } },
  { mesh = sl.mesh.cylinder { radius = 0.16, top_radius = 0.13, height = 2.4 }, position = { 0, 1.6, 0 } },
  { mesh = sl.mesh.box { size = { 0.38, 0.12, 0.38 } }, position = { 0, 2.85, 0 } },
}
for angle = 0, 315, 45 do
  local x, z = 2.1 * math.sin(math.rad(angle - 8)), 2.1 * math.cos(math.rad(angle - 8))
  scene:object { mesh = column, material = stone, position = { x, 0, z }, rotation = { 0, angle - 8, 0 } }
end
local crown = sl.mesh.torus { radius = 2.1, thickness = 0.15, segments = 64 }
scene:object { mesh = crown, material = stone, position = { 0, 3.03, 0 } }

local middle = { 0, 1.5, 0 }
local ring = sl.mesh.torus { radius = 0.7, thickness = 0.035, segments = 64 }
local outer = scene:object { mesh = ring, material = gold, position = middle }
local inner = scene:object { mesh = ring, material = gold, position = middle, scale = 0.8 }
scene:object { mesh = sl.mesh.sphere { radius = 0.16 }, material = flame, position = middle, tags = { "no_shadow" } }
scene:light { position = middle, color = "#ffb060", intensity = 9, range = 10, shadows = true }

local graph = sl.graph()
pipeline.standard(graph, scene, {
  sky = require "sky",
  shadows = { size = 512 },
  reflection = { mode = "planar", height = 0, fresnel = 0.3 },
  bloom = { intensity = 0.2 },
  antialias = "fxaa",
  tonemap = "aces",

  -- A pass of your own: one call here, and one shader.
  after_tonemap = function(picture)
    graph:fullscreen {
      name = "grade",
      shader = "grade.frag",
      inputs = { source = picture },
      params = { shade = "#0c1830", vignette = 0.5 },
      color = graph.output,
    }
    return graph.output
  end,
})

return {
  scene = scene,
  graph = graph,
  update = function(time)
    outer.rotation = { 65 + 20 * time, 25 * time, 20 }
    inner.rotation = { 110 - 30 * time, 50, 35 * time }
  end,
}
