-- Gold, steel and paint from smooth to rough, lit by the sky.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene, graph = sl.scene(), sl.graph()
scene:camera { position = { 0, 0, 14 }, target = { 0, 0, 0 }, fov = 16 }
local ball = sl.mesh.sphere { radius = 0.5, segments = 48 }
for row, finish in ipairs { { "#ffd479", 1 }, { "#e8eaee", 1 }, { "#b3100f", 0 } } do
  for step = 0, 5 do
    local material = scene:material { color = finish[1], metallic = finish[2], roughness = step / 5 }
    scene:object { mesh = ball, material = material, position = { 1.15 * (step - 2.5), 1.15 * (2 - row), 0 } }
  end
end

pipeline.standard(graph, scene, {
  sky = { preset = "noon", sun = { direction = { -0.6, 0.6, 0.6 } }, clouds = { cover = 0.5 } },
  environment = { ground = "#7c6f5c", size = 128 },
  antialias = "msaa",
})
return { scene = scene, graph = graph }
