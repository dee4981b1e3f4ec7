-- A colonnade in each kind of fog: --set model=distance, height, spheres, scatter or shafts.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local FOGS = {
  distance = { model = "distance", density = 0.07, color = "#aab8c8" },
  height = { model = "height", density = 0.3, falloff = 1, color = "#e4e8f0" },
  spheres = { model = "spheres", density = 0.08, radius = 2.6 },
  scatter = { model = "scatter", density = 0.07 },
  shafts = { model = "scatter", density = 0.07, shafts = true },
}
local model = sl.args.model or "shafts"
local day = model == "distance" or model == "height"

local scene, graph = sl.scene(), sl.graph()
scene:camera { position = { 1, 1.9, 9 }, target = { -0.5, 2.2, 0 }, fov = 45 }
local stone = scene:material { color = "#8a8580", roughness = 0.7 }
local column, slat = sl.mesh.cylinder { radius = 0.22, height = 5 }, sl.mesh.box { size = { 0.2, 0.05, 1.6 } }
scene:object { mesh = sl.mesh.plane { size = { 400, 400 } }, material = stone }
for z = -40, 2, 3 do
  for x = -4, 4, 8 do scene:object { mesh = column, material = stone, position = { x, 2.5, z } } end
end
for _, lamp in ipairs(day and {} or { { -2.2, 0, "#ffb060" }, { 2, -4, "#70b0ff" } }) do
  local x, z, color = table.unpack(lamp)
  scene:light { position = { x, 3.4, z }, color = color, intensity = 40, range = 30, shadows = true }
  for i = -1, 1 do scene:object { mesh = slat, material = stone, position = { x + 0.45 * i, 2.9, z } } end
end

pipeline.standard(graph, scene, {
  sky = day and "noon" or nil,
  shadows = { size = 1024 },
  fog = FOGS[model],
  antialias = "msaa",
  tonemap = "agx",
})
return { scene = scene, graph = graph }
