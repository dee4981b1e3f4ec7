-- Times the Lua bindings, in CPU time: skyloom check tools/bench/script.lua

local sl = require "skyloom"

local scene, graph = sl.scene(), sl.graph()

local function measure(what, times, work)
  collectgarbage()
  local start = os.clock()
  for round = 1, times do
    work(round)
  end
  print(("%-36s %10.2f ms"):format(what, (os.clock() - start) * 1000 / times))
end

local lights, objects = {}, {}
local box, stone = sl.mesh.box(), scene:material()
for i = 1, 1000 do
  lights[i], objects[i] = scene:light { range = 1 }, scene:object { mesh = box, material = stone }
end

for what, handles in pairs { lights = lights, objects = objects } do
  measure("move 1,000 " .. what, 100, function(round)
    for i, handle in ipairs(handles) do
      handle.position = { i, round, 0 }
    end
  end)
end

measure("make 1,000 materials", 10, function()
  for i = 1, 1000 do
    scene:material { color = { i / 1000, 0, 0 }, roughness = 0.5 }
  end
end)

measure("fill a 4096x4096 texture", 1, function()
  sl.texture { size = 4096, format = "r32f", data = function(x, y) return math.sin(x / 50) * math.cos(y / 50) end }
end)

measure("make 1,000,000 objects", 1, function()
  for i = 1, 1000000 do
    scene:object { mesh = box, material = stone, position = { i % 1000, 0, i // 1000 } }
  end
end)

graph:fullscreen { shader = "peers/chain.frag", defines = { FIRST = true }, color = graph.output }
return { graph = graph }
