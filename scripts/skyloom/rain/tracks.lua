-- Where the emitters have been: the points that spray rises from and that wakes run through.

local sl = require "skyloom"

local tracks = { KNOTS = 16, MOST = 32 }

---@class skyloom.Emitter
---@field path? fun(time: number): number[] Where the tyre meets the ground at any time, past ones included.
---@field object? skyloom.Object In place of `path`: an object that is followed from frame to frame.
---@field offset? number[] From the object's position to the tyre, in world space.
---@field velocity? number[] How the object moved before the first frame.

local EMITTER = {
  path = { type = "function" },
  object = { type = "any" },
  offset = { type = "vec3", default = { 0, 0, 0 } },
  velocity = { type = "vec3", default = { 0, 0, 0 } },
}

local function moved(point, by, factor)
  return { point[1] + by[1] * factor, point[2] + by[2] * factor, point[3] + by[3] * factor }
end

---Notes where an object is on every frame, and returns a path through those places.
local function record(graph, emitter, part)
  local marks = {}
  graph:on_update(function(time)
    while #marks > 0 and marks[#marks].time >= time do table.remove(marks) end
    table.insert(marks, { time = time, point = moved(emitter.object.position, emitter.offset, 1) })
    while marks[2] and marks[2].time < time - part.life do table.remove(marks, 1) end
  end)
  return function(time)
    for index = #marks - 1, 1, -1 do
      local from, to = marks[index], marks[index + 1]
      if from.time <= time then
        return moved(from.point, moved(to.point, from.point, -1), (time - from.time) / (to.time - from.time))
      end
    end
    return moved(marks[1].point, emitter.velocity, time - marks[1].time)
  end
end

local function read_path(graph, given, index, part)
  local what = ("rain.emitters[%d]"):format(index)
  if type(given) ~= "table" then given = { [type(given) == "function" and "path" or "object"] = given } end
  local emitter = sl.options(what, given, EMITTER)
  if not emitter.path and type(emitter.object) ~= "userdata" then
    sl.fail(what .. " needs a `path`, a function from time to a point, or an `object` to follow")
  end
  local path = emitter.path or record(graph, emitter, part)
  return function(time)
    local point = path(time)
    if type(point) ~= "table" or #point ~= 3 then sl.fail(what .. ".path must return a point, { x, y, z }") end
    return point
  end
end

---Keeps a list of KNOTS points for each emitter up to date, evenly spread from now back over `part.life` seconds.
---@param graph skyloom.Graph
---@param emitters skyloom.Emitter[]
---@param part { life: number }
---@return number[][]
function tracks.follow(graph, emitters, part)
  if #emitters > tracks.MOST then sl.fail(("rain has %d emitters; the most is %d"):format(#emitters, tracks.MOST)) end
  local paths, knots = {}, {}
  for index, emitter in ipairs(emitters) do paths[index] = read_path(graph, emitter, index, part) end
  graph:on_update(function(time)
    for index, path in ipairs(paths) do
      for knot = 1, tracks.KNOTS do
        knots[(index - 1) * tracks.KNOTS + knot] = path(time - part.life * (knot - 1) / (tracks.KNOTS - 1))
      end
    end
  end)
  return knots
end

return tracks
