-- An archipelago through a day, with a storm in the afternoon and a volcano that grows.
-- `--set hour=6` starts at another hour. The day's colours are in sky.lua.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"
local harbour = require "harbour"
local volcano = require "volcano"

local sky = require "sky"
sky.cycle.hour = sl.args.hour or sky.cycle.hour

local scene = sl.scene()
scene:camera { position = { 0, 95, 1500 }, target = { 0, 200, 0 }, fov = 42, near = 1 }

local quality = sl.args.quality or sl.device.cpu and sl.device.interactive and "low" or "high"
local low = quality == "low"

local graph = sl.graph()
local effects = pipeline.standard(graph, scene, {
  quality = quality,
  sky = sky,
  environment = false,
  terrain = {
    heightmap = { shader = "heights.frag", params = { volcano = volcano.position } },
    resolution = low and 641 or 1537,
    size = 3600,
    colors = {
      { height = 0, color = "#b9a57a" },
      { height = 2.5, color = "#f0dfb0" },
      { height = 7, color = "#8fae45" },
      { height = 60, color = "#4f8a3c" },
      { height = 200, color = "#6f9440" },
    },
    cliff = { color = "#a08c78", slope = 52, blend = 12 },
    surface = "ground.glsl",
    params = { volcano = volcano.params },
    apertures = low and { stride = 3, directions = 12, steps = 8, reach = 500 } or { stride = 3, directions = 24 },
  },
  water = {
    color = "#0a4f7a",
    shallow = "#4fe0c8",
    clarity = 7,
    reflectivity = 0.12,
    fresnel = 0.9,
    waves = { height = 1.1, wavelength = 26 },
    foam = { depth = 1.6 },
  },
  fog = { model = "horizon", distance = 9000, curve = 1.2 },
  bloom = not low,
  antialias = low and "none" or "msaa",
  tonemap = "aces",
  dither = true,
})

local erupt = volcano.add(effects)
local sail = harbour.add(scene, effects.terrain)

return {
  scene = scene,
  graph = graph,
  update = function(time)
    erupt(time)
    sail(time)
  end,
}
