-- A deferred renderer with screen-space occlusion, without the standard pipeline.
-- `skyloom render deferred --image occlusion -o occlusion.png` shows one of its images.

local sl = require "skyloom"

local scene = sl.scene()
scene:camera { position = { 7, 6.5, 9 }, target = { 0, 0.2, 0 }, fov = 35 }

local plaster, clay = scene:material { color = "#e4ded4" }, scene:material { color = "#d8704c", roughness = 0.3 }
local block, ball = sl.mesh.box { size = { 0.9, 1, 0.9 } }, sl.mesh.sphere { radius = 0.4 }
scene:object { mesh = sl.mesh.plane { size = { 200, 200 } }, material = plaster }
for x = -4, 4 do
  for z = -4, 4 do
    local height = math.max(0, 0.7 + math.sin(1.7 * x + z) * math.cos(1.3 * z - 0.4 * x) - 0.1 * (x + z))
    if height > 0.45 then
      scene:object { mesh = block, material = plaster, position = { x, height / 2, z }, scale = { 1, height, 1 } }
    elseif (x + z) % 2 == 0 then
      scene:object { mesh = ball, material = clay, position = { x, 0.4, z } }
    end
  end
end
local lamps = {}
for index, color in ipairs { "#ff9050", "#50b0ff", "#ffe090" } do
  lamps[index] = scene:light { color = color, intensity = 9, range = 7 }
end

local graph = sl.graph()
local albedo = graph:image { name = "albedo", format = "srgba8" }
local normals = graph:image { name = "normals" }
local depth = graph:image { name = "depth", format = "depth" }
local occlusion = graph:image { name = "occlusion", format = "r8" }
local exact_depth = depth:sampled { filter = "nearest" }

graph:draw { name = "surfaces", shader = "surfaces.frag", color = { albedo, normals }, depth = depth }
graph:fullscreen {
  name = "occlusion",
  shader = "occlusion.frag",
  inputs = { normals = normals, depth = exact_depth },
  params = { radius = 0.7, strength = sl.args.occlusion or 1.3 },
  color = occlusion,
}
graph:fullscreen {
  name = "light",
  shader = "light.frag",
  inputs = { albedo = albedo, normals = normals, depth = exact_depth, occlusion = occlusion },
  params = { sky = "#b4c4dc" },
  color = graph.output,
}

return {
  scene = scene,
  graph = graph,
  update = function(time)
    for index, lamp in ipairs(lamps) do
      local angle = 0.5 * time + 2.1 * index
      lamp.position = { 3 * math.cos(angle), 2.6, 3 * math.sin(angle) }
    end
  end,
}
