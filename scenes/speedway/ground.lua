-- The road, its kerbs and markings, and the grass around it.

local sl = require "skyloom"
local bake = require "skyloom.bake"
local Shapes = require "shapes"
local circuit = require "circuit"
local vector = require "vector"

local EDGE, UP = circuit.half_width, vector(0, 1, 0)
local WHITE, RED, GREEN, DARK = sl.color "#f0efe8", sl.color "#d01c18", sl.color "#1d7a5a", sl.color "#17181a"
local PIECES, STEPS = 24, 20
local ROAD_REPEATS = 24

---A mesh between lines that run beside the track. `across(metres)` lists their points, from right to left.
local function ribbon(piece, across)
  local shapes, before = Shapes.new(), nil
  for step = 0, STEPS do
    local row = {}
    for index, point in ipairs(across(circuit.length * (piece + step / STEPS) / PIECES)) do
      row[index] = shapes:vertex(point[1], point.normal or UP, point.color or { 1, 1, 1 }, point.uv)
      if before and index > 1 then shapes:face(before[index], before[index - 1], row[index - 1], row[index]) end
    end
    before = row
  end
  return shapes:mesh()
end

local function across_road(metres)
  local place, v = circuit.at(metres), ROAD_REPEATS * metres / circuit.length
  local normal = (UP - place.forward * math.tan(place.slope)):unit()
  return {
    { circuit.beside(metres, -EDGE), normal = normal, uv = { 0, v } },
    { circuit.beside(metres, EDGE), normal = normal, uv = { 1, v } },
  }
end

---The grass reaches from the road to the middle of the circuit on the left, and to the horizon on the right.
local function across_grass(side)
  return function(metres)
    local points = {}
    local function add(point, shade)
      local mown = { shade, shade, shade }
      table.insert(points, side > 0 and #points + 1 or 1, { point, color = mown, uv = { point[1] / 7, point[3] / 7 } })
    end
    for index, out in ipairs { EDGE, EDGE + 1.6, 10, 14, 19, 26, 34 } do
      local stripe = index > 2 and index < 5 and 0.12 * math.sin(metres * math.pi * 100 / circuit.length) or 0
      add(circuit.beside(metres, side * out), index == 1 and 0.5 or 0.88 + stripe)
    end
    add(circuit.beside(metres, side * 34) * (side > 0 and 0 or 9), 0.8)
    return points
  end
end

local function paint(shapes, from, to, right, left, color, right_up, left_up)
  local function at(metres, out, up) return circuit.beside(metres, out, up or 0.004) end
  shapes:quad(at(from, left, left_up), at(from, right, right_up), at(to, right, right_up), at(to, left, left_up),
    color, nil, UP)
end

local function kerbs(piece)
  local shapes, stones = Shapes.new(), 32
  local length = circuit.length / PIECES / stones
  for stone = 0, stones - 1 do
    local from = (piece * stones + stone) * length
    local color = stone % 2 == 0 and RED or WHITE
    if math.abs(circuit.at(from).bend) > 1 / 190 then
      paint(shapes, from, from + length, EDGE, EDGE + 1.1, color, 0.004, 0.05)
      paint(shapes, from, from + length, EDGE + 1.1, EDGE + 1.7, GREEN, 0.05, 0.01)
      paint(shapes, from, from + length, -EDGE - 1.1, -EDGE, color, 0.05, 0.004)
      paint(shapes, from, from + length, -EDGE - 1.7, -EDGE - 1.1, GREEN, 0.01, 0.05)
    end
  end
  return #shapes.indices > 0 and shapes:mesh()
end

local function start_line()
  local shapes = Shapes.new()
  for row = 0, 2 do
    for column = 0, 20 do
      local right = column / 2 - 5.25
      paint(shapes, row / 2, row / 2 + 0.5, right, right + 0.5, (row + column) % 2 == 0 and WHITE or DARK)
    end
  end
  for slot = 1, 12 do
    local front, middle = -1 - 3.5 * slot, 3 - 3 * ((slot - 1) % 3)
    paint(shapes, front, front + 0.15, middle - 0.6, middle + 0.6, WHITE)
    paint(shapes, front - 0.9, front, middle - 0.6, middle - 0.5, WHITE)
    paint(shapes, front - 0.9, front, middle + 0.5, middle + 0.6, WHITE)
  end
  return shapes:mesh()
end

return function(scene, graph)
  local road = scene:material {
    model = "layered", color = { 1, 1, 1 }, reflectivity = 0.95, trail = 0.85, shininess = 30,
    specular_from_albedo = false, specular = 0.8, surface = "road.glsl",
    color_map = bake.texture(graph, { name = "asphalt", shader = "asphalt.frag", size = { 256, 1024 } }),
  }
  local painted = scene:material { model = "layered", color = { 1, 1, 1, 0.55 }, reflectivity = 0.8, roughness = 0.45 }
  local grass = scene:material {
    model = "layered", color = { 1, 1, 1 }, roughness = 0.7, trail = 1, specular = 2, local_lights = false,
    color_map = bake.texture(graph, { name = "turf", shader = "turf.frag", size = 256 }),
  }
  local flat = { "no_shadow" }
  for piece = 0, PIECES - 1 do
    scene:object { mesh = ribbon(piece, across_road), material = road, tags = flat }
    scene:object { mesh = ribbon(piece, across_grass(1)), material = grass, tags = flat }
    scene:object { mesh = ribbon(piece, across_grass(-1)), material = grass, tags = flat }
    local mesh = kerbs(piece)
    if mesh then scene:object { mesh = mesh, material = painted, tags = flat } end
  end
  scene:object { mesh = start_line(), material = painted, tags = flat }
end
