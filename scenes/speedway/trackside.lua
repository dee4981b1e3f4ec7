-- Barriers, hoardings, the grandstands, the pits, the bridges and the floodlights.

local sl = require "skyloom"
local bake = require "skyloom.bake"
local lettering = require "skyloom.lettering"
local Shapes = require "shapes"
local circuit = require "circuit"

local at = circuit.beside
local CONCRETE, STEEL, DARK = sl.color "#b9b6ae", sl.color "#8d949c", sl.color "#2b2f36"
local WHITE, RED, BLUE, PLAIN = sl.color "#e9e9e4", sl.color "#c41e1e", sl.color "#1d3f8f", { 1, 1, 1 }
local WALL, GO = 12, { 0.03, 0.7, 0.15 }
local BOARDS = {
  { text = "Skyloom", color = "#ffffff", background = "#c8161d" },
  { text = "Vertex", color = "#14161a", background = "#f7c713" },
  { text = "Nimbus", color = "#ffffff", background = "#1546b8" },
  { text = "Raster", color = "#c8161d", background = "#f1f0ea" },
  { text = "Lumen", color = "#f7c713", background = "#14161a" },
  { text = "Texel", color = "#ffffff", background = "#11824d" },
}

---An upright face between two feet, which run from left to right as it is seen.
local function panel(shapes, left, right, height, color, area)
  local up = { 0, height, 0 }
  shapes:quad(left, right, right + up, left + up, color, area)
end

local function board(parts, left, right, height, row)
  row = row % #BOARDS
  panel(parts.boards, left, right, height, PLAIN, { 0.01, (row + 0.04) / #BOARDS, 0.99, (row + 0.96) / #BOARDS })
end

---The two ends of something along one side of the track, from left to right as a rider sees them.
local function ends(from, to, out, up)
  if out < 0 then from, to = to, from end
  return at(from, out, up), at(to, out, up)
end

local function barrier(parts, from, to, side, number)
  local out = side * (WALL + 0.25)
  parts.solid:beam(at(from, out, 0.55), at(to, out, 0.55), 0.4, 1.2, CONCRETE)
  local left, right = ends(from, to, side * WALL, 0.08)
  board(parts, left, right, 1, number // 4 + side)
  if side > 0 then return end
  -- The catch fence.
  parts.solid:beam(at(from, out, 1), at(from, out, 3.3), 0.09, 0.09, STEEL)
  parts.solid:beam(at(from, out, 3.3), at(from, out + 0.6, 4), 0.08, 0.08, STEEL)
  for up = 1.7, 3.4, 0.8 do panel(parts.solid, at(to, out, up), at(from, out, up), 0.025, STEEL) end
end

local function grandstand(parts, start, bays)
  local rows, front, back, eaves = 13, -15.5, -29, 13.5
  for bay = 0, bays - 1 do
    local from, to = start + 7 * bay, start + 7 * bay + 7
    for row = 0, rows - 1 do
      local out, up = front - row, 1.8 + 0.58 * row
      parts.solid:beam(at(from, out, up - 0.6), at(to, out, up - 0.6), 1, 1.2, row % 2 == 0 and BLUE or DARK)
      if bay == 0 or bay == bays - 1 then
        local wall, middle = bay == 0 and from or to, 0.5 * up + 0.4
        parts.solid:beam(at(wall, out - 0.52, middle), at(wall, out + 0.52, middle), 0.3, 2 * middle, CONCRETE)
      end
      local left, right = ends(from + 0.4, to - 0.4, out, up)
      local u = math.random(0, 31) / 32
      panel(parts.crowd, left, right, 1.05, PLAIN, { u, 0.02, u + 0.44, 1 })
    end
    parts.solid:beam(at(from, back, 5), at(to, back, 5), 0.3, 10, CONCRETE)
    -- The roof's bays arch between the trusses.
    for step = 0, 3 do
      local a, b = from + 1.75 * step, from + 1.75 * (step + 1)
      local lift_a, lift_b = math.sin(step * math.pi / 4), math.sin((step + 1) * math.pi / 4)
      local corners = {
        at(a, back, eaves - 1.5 + lift_a), at(b, back, eaves - 1.5 + lift_b),
        at(b, front + 1, eaves + lift_b), at(a, front + 1, eaves + lift_a),
      }
      parts.solid:quad(corners[1], corners[2], corners[3], corners[4], WHITE)
      parts.solid:quad(corners[4], corners[3], corners[2], corners[1], WHITE)
    end
    local left, right = ends(from, to, front + 1.05, eaves - 1.1)
    board(parts, left, right, 1.2, bay % 2 * 3)
  end
  for metres = start, start + 7 * bays, 7 do
    parts.solid:beam(at(metres, back, 0), at(metres, back, eaves + 3), 0.4, 0.4, WHITE)
    parts.solid:beam(at(metres, back, eaves - 1.7), at(metres, front + 1, eaves - 0.2), 0.25, 0.5, STEEL)
    parts.solid:beam(at(metres, back, eaves + 3), at(metres, front - 1, eaves), 0.12, 0.12, WHITE)
    parts.lamps:beam(at(metres, front - 2, eaves - 0.8), at(metres, front - 3.2, eaves - 0.9), 0.3, 0.12, PLAIN)
  end
end

local function pits(parts, start, bays)
  local warm = { 0.16, 0.115, 0.06 }
  for bay = 0, bays - 1 do
    local from, to = start + 8 * bay, start + 8 * bay + 8
    local tower = bay == bays - 1
    local floors = tower and 5 or 2
    parts.solid:beam(at(from, 25, floors * 1.8), at(to, 25, floors * 1.8), 9, floors * 3.6, DARK)
    parts.solid:beam(at(from, 20.2, 0), at(from, 20.2, floors * 3.6), 0.6, 0.6, WHITE)
    for floor = 1, floors do
      local up = floor * 3.6
      parts.solid:beam(at(from, 24.4, up), at(to, 24.4, up), 11, 0.7, floor == floors and RED or WHITE)
      for pane = 0, 3 do
        local left, right = ends(from + 0.6 + 1.8 * pane, from + 2.2 + 1.8 * pane, 20.3, up - 2.8)
        local glow = math.random() ^ 2 + 0.12
        panel(parts.lamps, left, right, 2.1, { warm[1] * glow, warm[2] * glow, warm[3] * glow + 0.006 })
      end
    end
    local left, right = ends(from + 0.5, to - 0.5, 19.2, floors * 3.6 + 0.4)
    board(parts, left, right, 1.3, bay)
  end
end

local function bridge(parts, metres, row)
  local span, deck = WALL + 2.5, 6.2
  for _, out in ipairs { -span, span } do
    parts.solid:beam(at(metres - 1.5, out, 4.6), at(metres + 1.5, out, 4.6), 2.4, 9.6, DARK)
    -- Louvres around a lit stairwell.
    for up = 0.6, 9, 1.1 do
      parts.solid:beam(at(metres - 1.6, out, up), at(metres + 1.6, out, up), 2.6, 0.75, CONCRETE)
    end
    parts.lamps:beam(at(metres - 1.53, out, 5), at(metres + 1.53, out, 5), 1.2, 8, { 0.1, 0.06, 0.02 })
    parts.solid:beam(at(metres - 1.8, out, 9.5), at(metres + 1.8, out, 9.5), 3, 0.4, RED)
  end
  parts.solid:beam(at(metres, -span, deck), at(metres, span, deck), 2.8, 0.4, DARK)
  parts.solid:beam(at(metres, -span, deck + 3), at(metres, span, deck + 3), 2.8, 0.2, STEEL)
  for _, face in ipairs { -1, 1 } do
    local edge, half = metres + 1.5 * face, (span - 1.35) * face
    board(parts, at(edge, -half, deck - 0.2), at(edge, 0, deck - 0.2), 2.2, row)
    board(parts, at(edge, 0, deck - 0.2), at(edge, half, deck - 0.2), 2.2, row)
    for out = -12, 11, 1.5 do
      local rises = (out + 12) % 3 == 0 and 1 or 0
      parts.solid:beam(at(edge, out, deck + 3 - rises), at(edge, out + 1.5, deck + 2 + rises), 0.1, 0.1, WHITE)
    end
  end
  for out = -1.6, 1.7, 0.8 do
    parts.lamps:beam(at(metres - 1.6, out, deck - 0.55), at(metres - 1.4, out, deck - 0.55), 0.35, 0.35, GO)
  end
end

local function floodlight(parts, metres, side)
  local out = side * (WALL + 1.6)
  parts.solid:beam(at(metres, out, 0), at(metres, out, 15), 0.24, 0.24, STEEL)
  parts.solid:beam(at(metres, out - 1.2, 15), at(metres, out + 1.2, 15), 0.3, 0.9, DARK)
  for lamp = -1, 1 do
    local x = out + 0.75 * lamp
    parts.lamps:beam(at(metres - 0.22, x, 15), at(metres + 0.22, x, 15), 0.5, 0.5, { 1, 0.92, 0.75 })
  end
end

return function(scene, graph)
  math.randomseed(3)
  for _, line in ipairs(BOARDS) do line.slant, line.weight = 0.22, 0.24 end
  local function material(fields)
    fields.model, fields.color, fields.local_lights, fields.roughness = "layered", PLAIN, false, 0.3
    fields.shadow_filter, fields.specular = "bilinear", 0.5
    return scene:material(fields)
  end
  local materials = {
    solid = material {},
    boards = material { color_map = lettering.bake(graph, { name = "boards", lines = BOARDS, size = { 512, 96 } }) },
    crowd = material {
      alpha_mode = "mask", per_vertex = true, two_sided = true, sheltered = true,
      color_map = bake.texture(graph, { name = "crowd", shader = "crowd.frag", size = { 512, 32 } }),
    },
    lamps = scene:material { unlit = true, color = { 9, 9, 9 } },
  }
  ---Builds one thing, as an object for each material that it uses.
  local function build(tags, add, ...)
    local parts = {}
    for name in pairs(materials) do parts[name] = Shapes.new() end
    add(parts, ...)
    for name, shapes in pairs(parts) do
      if #shapes.indices > 0 then scene:object { mesh = shapes:mesh(), material = materials[name], tags = tags } end
    end
  end

  local length = circuit.length / 176
  for first = 0, 175, 8 do
    build({ "near" }, function(parts)
      for number = first, first + 7 do
        barrier(parts, number * length, (number + 1) * length, 1, number)
        barrier(parts, number * length, (number + 1) * length, -1, number)
      end
    end)
  end
  for _, stand in ipairs(circuit.stands) do
    build({ "canopy" }, grandstand, stand[1], stand[2] // 7)
  end
  build({}, pits, 30, 9)
  for row, metres in ipairs { 1, 215, 450, 690 } do build({ "canopy" }, bridge, metres, row - 1) end
  for number = 0, 21 do build({}, floodlight, (number + 0.5) * circuit.length / 22, number % 2 * 2 - 1) end
end
