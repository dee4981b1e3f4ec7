-- A workload through the standard pipeline. `run` puts this beside the workload's table, which it writes as data.lua.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"
local work = require "data"

local scene = sl.scene()
local path = work.camera
local camera = scene:camera { position = path.position, target = path.target, fov = path.fov, far = 1000 }
if work.model then scene:model { path = work.model } end

if work.boxes then
  local count, spacing = work.boxes.per_side, work.boxes.spacing
  local box = { mesh = sl.mesh.box {}, material = scene:material { color = { 0.5, 0.5, 0.5 } } }
  for index = 0, count * count - 1 do
    box.position = { (index % count - (count - 1) / 2) * spacing, 0.5, (index // count - (count - 1) / 2) * spacing }
    scene:object(box)
  end
end

local moving, shadowed = {}, false
for _, light in ipairs(work.lights) do
  local handle = scene:light {
    position = light.position,
    color = light.color,
    intensity = light.candela,
    range = light.range,
    shadows = light.shadows,
  }
  shadowed = shadowed or light.shadows
  if light.step[1] ~= 0 or light.step[2] ~= 0 or light.step[3] ~= 0 then table.insert(moving, { handle, light }) end
end

local graph = sl.graph()
pipeline.standard(graph, scene, {
  ambient = work.ambient,
  shadows = shadowed and { size = work.shadow_size, filter = "hardware" },
  tonemap = "reinhard",
  quality = "high",
})

local function stepped(start, step, frames)
  return { start[1] + step[1] * frames, start[2] + step[2] * frames, start[3] + step[3] * frames }
end

return {
  scene = scene,
  graph = graph,
  update = function(time)
    local frames = time * 60
    camera.position = stepped(path.position, path.step, frames)
    camera.target = stepped(path.target, path.step, frames)
    for _, pair in ipairs(moving) do pair[1].position = stepped(pair[2].position, pair[2].step, frames) end
  end,
}
