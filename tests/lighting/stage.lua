-- A scene seen from straight above, so that a pixel's place on the ground is easy to work out: 16 m by 8.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local stage = { sl = sl, scene = sl.scene(), graph = sl.graph() }
local scene = stage.scene
stage.camera = scene:camera { position = { 0, 20, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 8, far = 50 }
stage.matte = scene:material { color = { 0.5, 0.5, 0.5 }, specular = 0 }

function stage.floor()
  return scene:object { mesh = sl.mesh.plane { size = { 40, 40 } }, material = stage.matte }
end

---A square of 2 m, the `index`th from the left in a row across the middle.
function stage.tile(index, material, fields)
  local object = { mesh = sl.mesh.plane { size = { 2, 2 } }, position = { 2 * index - 7, 0, 0 } }
  object.material = scene:material(material)
  for key, value in pairs(fields or {}) do object[key] = value end
  return scene:object(object)
end

function stage.finish(options, update)
  stage.effects = pipeline.standard(stage.graph, scene, options)
  return { scene = scene, graph = stage.graph, update = update }
end

return stage
