-- Trees and tufts of grass, as cards that are lit at their corners, and the hills behind them.

local sl = require "skyloom"
local bake = require "skyloom.bake"
local Shapes = require "shapes"
local circuit = require "circuit"
local vector = require "vector"

local UP = vector(0, 1, 0)
-- The parts of shaders/leaves.frag.
local LEAVES, BLADES, BARK = { 0, 0, 0.5, 1 }, { 0.51, 0.02, 0.97, 0.98 }, { 0.99, 0.5, 0.99, 0.5 }

local function between(low, high) return low + (high - low) * math.random() end

local function any_direction()
  local y, turn = between(-1, 1), between(0, 2 * math.pi)
  return vector(math.cos(turn), 0, math.sin(turn)) * math.sqrt(1 - y * y) + UP * y
end

---Normals point away from the crown's middle, so that the cards shade as one round mass.
local function add_spray(shapes, centre, size, middle, tint)
  local facing = ((centre - middle):unit() + any_direction() * 0.9):unit()
  local x = facing:cross(any_direction()):unit() * size
  local y, corners = facing:cross(x), {}
  for index, corner in ipairs { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, 1 } } do
    local point = centre + x * corner[1] + y * corner[2]
    local normal = ((point - middle):unit() + UP * 0.35):unit()
    local uv = { LEAVES[2 + corner[1]], LEAVES[3 + corner[2]] }
    corners[index] = shapes:vertex(point, normal, tint * (0.72 + 0.38 * normal[2]), uv)
  end
  shapes:face(table.unpack(corners))
end

local function tree(kind, cards)
  local shapes, middle = Shapes.new(0.3), UP * (kind.height - kind.tall)
  local u, v = BARK[1], BARK[2]
  shapes:sweep({ { 0, 0, 0, 0.35, 0.35, u, v }, { 0.2, middle[2], 0, 0.18, 0.18, u, v } }, sl.color "#4a3d31")
  local boughs = {}
  for index = 1, 9 do
    local out = any_direction()
    boughs[index] = middle + vector(out[1] * kind.wide, out[2] * kind.tall, out[3] * kind.wide) * 0.62
  end
  for card = 1, cards do
    local centre = boughs[card % #boughs + 1] + any_direction() * (0.4 * kind.wide)
    local size = between(0.8, 1.2) * math.sqrt(kind.wide * kind.tall * 9 / cards)
    add_spray(shapes, centre, size, middle, vector(table.unpack(sl.color(kind.color))) * between(0.75, 1.25))
  end
  return shapes:mesh()
end

local KINDS = {
  { height = 12, wide = 5, tall = 4.8, color = "#6f9238" },
  { height = 15, wide = 5.5, tall = 6.2, color = "#527a35" },
  { height = 18, wide = 2.8, tall = 8.2, color = "#5f8a3c" },
  { height = 10, wide = 4.4, tall = 4.2, color = "#a39a38" },
}

local function plant_trees(scene, material, low)
  local meshes = {}
  for index, kind in ipairs(KINDS) do meshes[index] = tree(kind, low and 22 or 110) end
  for metres = 0, circuit.length, low and 7 or 3.2 do
    local side = math.random() < 0.68 and -1 or 1
    local by_stands = metres < 115
    for _, stand in ipairs(circuit.stands) do
      by_stands = by_stands or (metres - stand[1] + 8) % circuit.length < stand[2] + 16
    end
    scene:object {
      mesh = meshes[math.random(#meshes)],
      material = material,
      position = circuit.beside(metres, side * (by_stands and between(42, 56) or 19 + 34 * math.random() ^ 2)),
      rotation = { 0, between(0, 360), 0 },
      scale = between(0.75, 1.25),
      tags = { "canopy" },
    }
  end
end

---Crowns sunk into the ground, far enough out to close the horizon.
local function plant_woods(scene, material, low)
  local mesh = tree(KINDS[2], low and 12 or 36)
  for metres = 0, circuit.length, low and 14 or 8 do
    scene:object {
      mesh = mesh,
      material = material,
      position = circuit.beside(metres, -34, -6) * between(1.3, 1.45),
      rotation = { 0, between(0, 360), 0 },
      scale = { 2.2, between(1.2, 1.7), 2.2 },
      tags = { "no_shadow" },
    }
  end
end

local function plant_tufts(scene, material)
  local tint = vector(table.unpack(sl.color "#7f9c3a"))
  for from = 0, circuit.length, 20 do
    local shapes = Shapes.new()
    for _ = 1, 260 do
      local out = math.random() < 0.4 and between(11.3, 12) or between(7.5, 11.5)
      local foot = circuit.beside(from + between(0, 20), math.random() < 0.5 and out or -out)
      local turn, up = between(0, math.pi), UP * (between(0.1, 0.2) * (out > 11.3 and 2 or 1))
      local x = vector(math.cos(turn), 0, math.sin(turn)) * 0.3
      shapes:quad(foot - x, foot + x, foot + x + up, foot - x + up, tint * between(0.7, 1.2), BLADES, UP)
    end
    scene:object { mesh = shapes:mesh(), material = material, tags = { "near", "no_shadow" } }
  end
end

local function raise_hills(scene)
  local shapes, rings = Shapes.new(), {}
  for row, step in ipairs { { 330, 0 }, { 420, 0.3 }, { 520, 0.22 }, { 760, 1 }, { 1000, 0 } } do
    rings[row] = {}
    for column = 1, 96 do
      local angle = 2 * math.pi * column / 96
      local height = 62 + 26 * math.sin(3 * angle + 2 * row) + 14 * math.sin(8 * angle + row) + 5 * math.sin(21 * angle)
      rings[row][column] = vector(step[1] * math.cos(angle), step[2] * height - 0.5, step[1] * math.sin(angle))
    end
  end
  shapes:skin(rings, sl.color "#2b4030")
  local material = scene:material {
    model = "layered", color = { 1, 1, 1 }, per_vertex = true, specular = 0, shadows = false,
  }
  scene:object { mesh = shapes:mesh(), material = material, tags = { "no_shadow" } }
end

return function(scene, graph, low)
  math.randomseed(7)
  local foliage = scene:material {
    model = "layered", per_vertex = true, color = { 1, 1, 1 }, roughness = 0.6, trail = 1, local_lights = false,
    alpha_mode = "mask", alpha_cutoff = 0.42, two_sided = true, shadow_filter = "bilinear",
    color_map = bake.texture(graph, { name = "leaves", shader = "leaves.frag", size = { 256, 128 } }),
  }
  plant_trees(scene, foliage, low)
  plant_woods(scene, foliage, low)
  if not low then plant_tufts(scene, foliage) end
  raise_hills(scene)
end
