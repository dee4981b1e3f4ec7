-- The centre line of the track, by distance along it and by the time that a bike takes to get there.

local vector = require "vector"

local circuit = { half_width = 5.5, area = { -240, -210, 240, 210 } }

-- Where each grandstand starts, and its length, in metres.
circuit.stands = { { -42, 35 }, { 8, 63 }, { 300, 35 }, { 735, 42 } }

local STEPS = 720
local HILL = { at = 560, length = 170, height = 4.5 }
local TOP_SPEED, GRIP = 38, 8

local function outline(step)
  local angle = 2 * math.pi * step / STEPS
  local radius = 135 + 30 * math.cos(2 * angle) + 18 * math.sin(3 * angle + 0.6)
  return vector(radius * math.cos(angle), 0, -radius * math.sin(angle))
end

local function mean_around(nodes, index, reach, key)
  local sum = 0
  for step = index - reach, index + reach do sum = sum + nodes[step % STEPS][key] end
  return sum / (2 * reach + 1)
end

local nodes, distance = {}, 0
for step = 0, STEPS do
  local here = outline(step)
  local before, after = here - outline(step - 1), outline(step + 1) - here
  local up_hill = math.max(0, 1 - math.abs(distance - HILL.at) / (HILL.length / 2))
  here[2] = HILL.height * up_hill ^ 2 * (3 - 2 * up_hill)
  -- `bend` is 1 / radius, and positive to the left.
  local bend = before:unit():cross(after:unit())[2] / after:length()
  local limit = math.min(TOP_SPEED, math.sqrt(GRIP / math.max(math.abs(bend), 1e-6)))
  nodes[step] = { distance = distance, point = here, forward = (before + after):unit(), bend = bend, limit = limit }
  distance = distance + after:length()
end

nodes[0].time = 0
for step = 0, STEPS do
  local node, before = nodes[step], nodes[step - 1]
  node.speed = mean_around(nodes, step, 20, "limit")
  -- The racing line hugs the inside where a bend is tighter than those around it.
  local tighter = mean_around(nodes, step, 16, "bend") - mean_around(nodes, step, 70, "bend")
  node.line = 3 * math.sin(math.atan(260 * tighter))
  if before then node.time = before.time + (node.distance - before.distance) / node.speed end
end
circuit.length, circuit.lap_time = nodes[STEPS].distance, nodes[STEPS].time

local function find(key, value)
  value = value % nodes[STEPS][key]
  local low, high = 0, STEPS
  while high - low > 1 do
    local middle = (low + high) // 2
    if nodes[middle][key] <= value then low = middle else high = middle end
  end
  local a, b = nodes[low], nodes[high]
  local share = (value - a[key]) / (b[key] - a[key])
  local place = { point = a.point:mix(b.point, share), forward = a.forward:mix(b.forward, share):unit() }
  for _, name in ipairs { "distance", "bend", "speed", "line" } do
    place[name] = a[name] + (b[name] - a[name]) * share
  end
  place.left = vector(place.forward[3], 0, -place.forward[1])
  place.slope = math.atan(b.point[2] - a.point[2], b.distance - a.distance)
  return place
end

---The place so many metres from the start: `point`, `forward`, `left`, `bend`, `slope`, `speed`, `line`, `distance`.
function circuit.at(metres) return find("distance", metres) end

---The place that a bike reaches so many seconds after the start.
function circuit.after(seconds) return find("time", seconds) end

---A point `left` metres to the left of the centre line, and `up` metres above the ground there.
function circuit.beside(metres, left, up)
  local place = circuit.at(metres)
  local point = place.point + place.left * left
  local bank = math.max(0, math.min(1, (34 - math.abs(left)) / 20))
  point[2] = point[2] * bank * bank * (3 - 2 * bank) + (up or 0)
  return point
end

return circuit
