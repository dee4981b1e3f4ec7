-- Eight kilometres of hills from a low camera, with as many heights a side as `--set resolution=N` says.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene = sl.scene()
scene:camera { position = { 0, 520, 2500 }, target = { 0, 200, 0 } }

local graph = sl.graph()
pipeline.standard(graph, scene, {
  sky = "noon",
  terrain = { heightmap = "hills.frag", resolution = sl.args.resolution or 1024, size = 8000, height = 700 },
  fog = { model = "horizon" },
})

return { scene = scene, graph = graph }
