-- Hills in a sea, under the preset that `--set preset=NAME` chooses.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local function hills(x, z)
  local ripples, weight = 0, 9
  for octave = 1, 5 do
    local along, across = x * math.cos(octave) + z * math.sin(octave), z * math.cos(octave) - x * math.sin(octave)
    ripples = ripples + weight * math.sin(along * 1.9 ^ octave / 110 + 2 * math.sin(across * 1.9 ^ octave / 170))
    weight = weight * 0.5
  end
  local left = 150 * math.exp(-((x + 300) ^ 2 + (z + 150) ^ 2) / 60000)
  local right = 70 * math.exp(-((x - 380) ^ 2 + (z - 100) ^ 2) / 25000)
  return left + right + ripples - 25
end

local scene = sl.scene()
scene:camera { position = { 0, 45, 600 }, target = { 0, 160, 0 }, fov = 52 }

local graph = sl.graph()
pipeline.standard(graph, scene, {
  sky = sl.args.preset or "sunset",
  terrain = { heightmap = hills, size = 1600, resolution = 321 },
  water = true,
  fog = { model = "horizon", distance = 4000 },
  antialias = "fxaa",
})

return { scene = scene, graph = graph }
