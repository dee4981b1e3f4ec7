-- A post effect is one call and one shader: this one prints the picture in halftone dots.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local scene, graph = sl.scene(), sl.graph()
scene:camera { position = { 1.5, 2, -6 }, target = { 0, 0.9, 0 }, fov = 40 }
scene:object { mesh = sl.mesh.plane { size = { 400, 400 } }, material = scene:material { color = "#e8dcc4" } }
scene:object {
  mesh = sl.mesh.sphere { radius = 0.9 },
  material = scene:material { color = "#e8402c" },
  position = { -1.7, 0.9, 0 },
}
scene:object {
  mesh = sl.mesh.cone { radius = 0.8, height = 2 },
  material = scene:material { color = "#ffc820" },
  position = { 1.8, 1, 0 },
}
local ring = scene:object {
  mesh = sl.mesh.torus { radius = 0.75, thickness = 0.28 },
  material = scene:material { color = "#1890d0" },
  position = { 0.1, 1.1, -0.8 },
}

pipeline.standard(graph, scene, {
  sky = require "skyloom.sky.presets.noon",
  shadows = true,
  exposure = 1.7,
  tonemap = "aces",
  after_tonemap = function(picture)
    graph:fullscreen {
      shader = "halftone.frag",
      inputs = { source = picture },
      params = { rows = 70 },
      color = graph.output,
    }
    return graph.output
  end,
})

return {
  scene = scene,
  graph = graph,
  update = function(time)
    ring.rotation = { 70, 30 + 40 * time, 0 }
  end,
}
