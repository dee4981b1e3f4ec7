-- A surface shader decides what a material is like at each point. Lights and shadows stay the standard ones.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene, graph = sl.scene(), sl.graph()
scene:camera { position = { 0, 2.2, 6 }, target = { 0, 0.8, 0 }, fov = 40 }

local lava = scene:material { surface = "lava.glsl", params = { glow = { 5, 0.7, 0.08 }, plates = 2.6 } }
scene:object { mesh = sl.mesh.sphere { radius = 1, segments = 64 }, material = lava, position = { -1.1, 1, 0 } }
scene:object { mesh = sl.mesh.torus { radius = 0.8, thickness = 0.35 }, material = lava, position = { 1.4, 0.35, 0.3 } }
scene:object {
  mesh = sl.mesh.plane { size = { 60, 60 } },
  material = scene:material { color = "#77706c", roughness = 0.7 },
}
local lamp = scene:light { color = "#bcd8ff", intensity = 70, range = 16, shadows = true }

pipeline.standard(graph, scene, {
  ambient = 0.12,
  shadows = { size = 1024 },
  bloom = true,
  antialias = "fxaa",
  tonemap = "aces",
})

return {
  scene = scene,
  graph = graph,
  update = function(time)
    lamp.position = { 4 * math.cos(0.4 * time + 2.6), 4, 4 * math.sin(0.4 * time + 2.6) }
  end,
}
