-- 1,024 small lamps over a floor: --set fog=spheres, scatter or none.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene, graph = sl.scene(), sl.graph()
scene:camera { position = { 0, 4, 36 }, target = { 0, 0, 16 } }
scene:object { mesh = sl.mesh.plane { size = { 80, 80 } }, material = scene:material { specular = 0 } }
for i = 0, 1023 do
  local position, color = { i % 32 * 2 - 31, 1, i // 32 * 2 - 31 }, { 1, i % 5 / 4, i % 3 / 2 }
  scene:light { position = position, color = color, intensity = 1, range = 1.5 }
end

local model = sl.args.fog or "scatter"
pipeline.standard(graph, scene, { fog = model ~= "none" and { model = model, density = 0.03 }, tonemap = "reinhard" })
return { scene = scene, graph = graph }
