-- Meshes of the things that stand about in the street. What belongs on a wall faces +Z.

local sl = require "skyloom"
local parts = require "parts"
local box, ball, rod, row, turned, path = parts.box, parts.ball, parts.rod, parts.row, parts.turned, parts.path
local merge, BLACK, WOOD, ZINC = sl.mesh.merge, parts.BLACK, parts.WOOD, parts.ZINC

local COAT, RED, PAPER = { 0.03, 0.028, 0.03 }, { 0.5, 0.015, 0.015 }, { 0.55, 0.5, 0.4 }

-- The same numbers on every load, from -1 to 1.
local seed = 11
local function random()
  seed = seed * 16807 % 2147483647
  return seed / 1073741823.5 - 1
end

local CRATE = merge {
  box({ 0, 0.5, 0 }, { 0.92, 0.98, 0.92 }, { 0.03, 0.02, 0.01 }),
  row({ box({ 0, 0.125, 0 }, { 0.96, 0.21, 0.96 }, WOOD) }, 4, { 0, 0.25, 0 }),
  row({ row({ box({ -0.45, 0.5, -0.45 }, { 0.12, 1, 0.12 }, WOOD) }, 2, { 0.9, 0, 0 }) }, 2, { 0, 0, 0.9 }),
}
local function crate(x, y, z, size, turn)
  return { mesh = CRATE, position = { x, y, z }, scale = size, rotation = { 0, turn, 0 } }
end

local function bicycle()
  local wheel, red = sl.mesh.torus { radius = 0.33, thickness = 0.02, segments = 16 }, { 0.3, 0.03, 0.02 }
  local rear, crank, seat, head = { -0.52, 0.35, 0 }, { -0.08, 0.3, 0 }, { -0.24, 0.85, 0 }, { 0.36, 0.85, 0 }
  local list = path({}, { seat, rear, crank, seat, head, crank }, 0.016, red)
  path(list, { { 0.52, 0.35, 0 }, { 0.32, 1.03, 0 } }, 0.016, red)
  path(list, { { 0.18, 1.03, -0.26 }, { 0.33, 1.03, -0.15 }, { 0.33, 1.03, 0.15 }, { 0.18, 1.03, 0.26 } }, 0.012)
  table.insert(list, ball({ -0.26, 0.93, 0 }, { 0.28, 0.08, 0.15 }))
  for _, x in ipairs { -0.52, 0.52 } do
    table.insert(list, { mesh = wheel, position = { x, 0.35, 0 }, rotation = { 90, 0, 0 }, color = parts.IRON })
    for i = 1, 5 do table.insert(list, box({ x, 0.35, 0 }, { 0.005, 0.64, 0.005 }, ZINC, { 0, 0, 36 * i })) end
  end
  return list
end

local function bistro_table()
  local list = {
    turned({ 0, 0, 0 }, 0.06, 0.22, 0.03), turned({ 0, 0, 0 }, 0.72, 0.025, 0.025),
    turned({ 0, 0.72, 0 }, 0.03, 0.33, 0.33, ZINC, 14),
    turned({ 0.08, 0.75, 0 }, 0.18, 0.04, 0.04, parts.GREEN), turned({ 0.08, 0.93, 0 }, 0.12, 0.03, 0.012, parts.GREEN),
  }
  for side = -1, 1, 2 do
    local back, front = 0.85 * side, 0.48 * side
    table.insert(list, turned({ 0, 0.44, 0.65 * side }, 0.03, 0.21, 0.21, WOOD))
    path(list, { { -0.18, 0, back }, { -0.17, 0.8, back }, { -0.08, 0.9, back }, { 0.08, 0.9, back },
      { 0.17, 0.8, back }, { 0.18, 0, back } }, 0.013)
    path(list, { { -0.18, 0, front }, { -0.14, 0.44, front }, { 0.14, 0.44, front }, { 0.18, 0, front } }, 0.013)
    path(list, { { -0.17, 0.68, back }, { 0.17, 0.68, back } }, 0.02)
  end
  return list
end

---A branch that ends in smaller copies of a simpler one.
local function tree(forks)
  local list = { turned({ 0, 0, 0 }, 2.1, 0.075, 0.055, BLACK, forks > 2 and 7 or 3) }
  local branch, count = forks > 0 and tree(forks - 1), forks > 1 and 3 or 2 * forks
  for i = 1, count do
    local rotation = { 28 + 12 * random(), 360 * i / count + 30 * random(), 0 }
    list[i + 1] = { mesh = branch, position = { 0, 2.3 - 0.22 * i, 0 }, rotation = rotation, scale = 0.66 }
  end
  return merge(list)
end

local LEAF = sl.mesh.new {
  positions = { 0, 0.45, 0, -0.34, 0.2, 0.08, -0.26, -0.2, 0.06, 0, -0.6, 0, 0.26, -0.2, 0.06, 0.34, 0.2, 0.08 },
  indices = { 1, 2, 3, 1, 3, 4, 1, 4, 5, 1, 5, 6 },
}

---Adds copies of a mesh, strewn through a box of the given half-size.
local function strew(list, mesh, count, middle, spread, size, tilt, color)
  for _ = 1, count do
    local tone, position = 1 + 0.6 * random(), {}
    for axis = 1, 3 do position[axis] = middle[axis] + spread[axis] * (random() + random()) / 2 end
    table.insert(list, {
      mesh = mesh,
      position = position,
      rotation = { tilt[1] + tilt[2] * random(), tilt[3] * random(), tilt[2] * random() },
      scale = size,
      color = { color[1] * tone, color[2] * tone, color[3] * tone },
    })
  end
  return list
end

local function poster(x, y, paper, ink)
  local list = { box({ 0, 0, 0 }, { 0.6, 0.86, 0.01 }, paper) }
  for ring, radius in ipairs { 0.24, 0.09, 0.02 } do
    local disk = turned({ 0, 0.13, 0 }, 0.01 + 0.004 * ring, radius, radius, ring == 2 and ink or BLACK, 20)
    disk.rotation = { 90, 0, 0 }
    table.insert(list, disk)
  end
  for line, width in ipairs { 0.48, 0.3, 0.4 } do
    table.insert(list, box({ 0, -0.1 - 0.085 * line, 0 }, { width, 0.065 / line, 0.016 }, BLACK))
  end
  return { mesh = merge(list), position = { x, y, 0.005 * y }, rotation = { 0, 0, 3 * random() } }
end

local function bags()
  local list = {}
  for _, at in ipairs { { 0, 0 }, { -0.25, 0.42 }, { 0.12, 0.7 } } do
    local x, z, lean = at[1], at[2], 0.08 * random()
    for _ = 1, 3 do
      local turn = { 90 * random(), 90 * random(), 90 * random() }
      table.insert(list, ball({ x + 0.07 * random(), 0.18, z + 0.07 * random() }, { 0.5, 0.3, 0.4 }, BLACK, turn))
    end
    table.insert(list, turned({ x + lean, 0.28, z }, 0.2, 0.17, 0.02, BLACK, 5))
    table.insert(list, turned({ x + lean, 0.47, z }, 0.09, 0.02, 0.07, BLACK, 5))
  end
  return list
end

-- Lamps are built around their light.
local GLASS = merge { turned({ 0, -0.2, 0 }, 0.38, 0.1, 0.19, nil, 6) }
local function lantern(list)
  table.insert(list, turned({ 0, 0.18, 0 }, 0.16, 0.27, 0.07, nil, 6))
  table.insert(list, turned({ 0, 0.34, 0 }, 0.18, 0.05, 0.005, nil, 6))
  table.insert(list, turned({ 0, -0.3, 0 }, 0.1, 0.04, 0.12, nil, 6))
  for i = 1, 6 do
    local x, z = math.cos(i * math.pi / 3), math.sin(i * math.pi / 3)
    table.insert(list, rod({ 0.11 * x, -0.2, 0.11 * z }, { 0.2 * x, 0.18, 0.2 * z }, 0.011))
  end
  return merge(list)
end
local POST = lantern {
  turned({ 0, -2.5, 0 }, 2.2, 0.055, 0.035),
  turned({ 0, -2.6, 0 }, 0.12, 0.12, 0.06),
  turned({ 0, -3.5, 0 }, 0.9, 0.13, 0.085),
  rod({ -0.3, -0.5, 0 }, { 0.3, -0.5, 0 }, 0.016),
}
local BRACKET = lantern(path(
  { rod({ 0, -0.32, 0 }, { -0.9, -0.32, 0 }, 0.02) },
  { { -0.1, -0.32, 0 }, { -0.45, -0.42, 0 }, { -0.72, -0.65, 0 }, { -0.85, -1, 0 } }, 0.015))

local SPRIG = merge(strew({}, LEAF, 10, { 0, 0, 0 }, { 2.4, 2.4, 0.8 }, 1, { 0, 50, 50 }, { 1, 1, 1 }))
local FOLIAGE, FALLEN = { 0.03, 0.09, 0.025 }, { 0.3, 0.16, 0.04 }

return {
  glass = GLASS,
  post = POST,
  bracket = BRACKET,
  bicycle = merge(bicycle()),
  table = merge(bistro_table()),
  bags = merge(bags()),
  tree = tree(4),
  ivy = merge(strew({}, SPRIG, 20, { 0, 0, 0.1 }, { 0.5, 1.9, 0.05 }, 0.17, { -10, 20, 20 }, FOLIAGE)),
  shrub = merge(strew({
    turned({ 0, 0, 0 }, 0.42, 0.17, 0.24, { 0.25, 0.09, 0.04 }), rod({ 0, 0, 0 }, { 0, 1, 0 }, 0.015, WOOD),
  }, SPRIG, 20, { 0, 0.75, 0 }, { 0.25, 0.45, 0.25 }, 0.1, { -30, 60, 70 }, FOLIAGE)),
  litter = merge(strew({}, LEAF, 16, { 0, 0.02, 0 }, { 0.6, 0, 3.5 }, 0.11, { -90, 14, 180 }, FALLEN)),
  posters = merge { poster(0, 0, PAPER, RED), poster(0.68, 0.1, { 0.7, 0.12, 0.08 }, PAPER) },
  crates = merge { crate(0, 0, 0, 0.62, 4), crate(0.05, 0, 0.7, 0.55, -12), crate(0.02, 0.62, 0.15, 0.5, 25) },
  board = merge {
    box({ 0, 0.47, 0.13 }, { 0.56, 0.96, 0.03 }, WOOD, { -15, 0, 0 }),
    box({ 0, 0.47, -0.13 }, { 0.56, 0.96, 0.03 }, WOOD, { 15, 0, 0 }),
    box({ 0, 0.54, 0.12 }, { 0.46, 0.7, 0.03 }, BLACK, { -15, 0, 0 }),
    box({ 0, 0.76, 0.08 }, { 0.3, 0.06, 0.01 }, PAPER),
    box({ -0.03, 0.6, 0.125 }, { 0.3, 0.02, 0.01 }, PAPER),
    box({ -0.06, 0.5, 0.15 }, { 0.24, 0.02, 0.01 }, PAPER),
  },
  barrel = merge {
    turned({ 0, 0, 0 }, 0.3, 0.27, 0.33, WOOD), turned({ 0, 0.26, 0 }, 0.05, 0.335, 0.34),
    turned({ 0, 0.3, 0 }, 0.3, 0.33, 0.33, WOOD), turned({ 0, 0.6, 0 }, 0.05, 0.34, 0.335),
    turned({ 0, 0.6, 0 }, 0.3, 0.33, 0.27, WOOD),
  },
  bin = merge {
    turned({ 0, 0, 0 }, 0.75, 0.23, 0.28, ZINC), turned({ 0, 0.5, 0 }, 0.03, 0.275, 0.275, ZINC),
    turned({ 0, 0.75, 0 }, 0.04, 0.3, 0.3, ZINC), turned({ 0, 0.79, 0 }, 0.07, 0.29, 0.06, ZINC),
    box({ 0, 0.88, 0 }, { 0.14, 0.03, 0.03 }),
  },
  bollard = merge {
    turned({ 0, 0, 0 }, 0.75, 0.085, 0.055), turned({ 0, 0.62, 0 }, 0.04, 0.08, 0.08), ball({ 0, 0.8, 0 }, 0.15),
  },
  manhole = merge { turned({ 0, 0, 0 }, 0.012, 0.45, 0.43, nil, 16), turned({ 0, 0, 0 }, 0.025, 0.36, 0.34, nil, 16) },
  cat = merge(path({
    ball({ 0, 0.11, 0 }, { 0.24, 0.24, 0.2 }, BLACK), turned({ 0.025, 0.39, 0 }, 0.07, 0.025, 0.002, BLACK, 4),
    ball({ 0.04, 0.21, 0 }, { 0.15, 0.26, 0.14 }, BLACK), turned({ 0.095, 0.39, 0 }, 0.07, 0.025, 0.002, BLACK, 4),
    ball({ 0.06, 0.36, 0 }, { 0.13, 0.11, 0.12 }, BLACK),
  }, { { -0.1, 0.03, 0 }, { -0.22, 0.03, 0 }, { -0.29, 0.1, 0 }, { -0.28, 0.2, 0 } }, 0.014, BLACK)),
  walker = merge {
    rod({ -0.1, 0, 0.18 }, { -0.08, 0.7, 0 }, 0.06, BLACK), rod({ 0.1, 0.05, -0.2 }, { 0.08, 0.7, 0 }, 0.06, BLACK),
    turned({ 0, 0.5, 0 }, 0.6, 0.28, 0.18, COAT), turned({ 0, 1.1, 0 }, 0.32, 0.18, 0.22, COAT),
    ball({ 0, 1.42, 0 }, { 0.5, 0.22, 0.3 }, COAT), ball({ 0, 1.63, 0 }, { 0.19, 0.24, 0.2 }, COAT),
    rod({ -0.23, 1.4, 0 }, { -0.3, 0.85, 0.05 }, 0.05, COAT), rod({ 0.22, 1.4, 0 }, { 0.3, 1.12, -0.1 }, 0.05, COAT),
    rod({ 0.26, 1.1, -0.1 }, { 0.1, 2.25, 0 }, 0.01),
    turned({ 0.12, 1.76, 0 }, 0.2, 0.6, 0.43, RED, 8), turned({ 0.12, 1.96, 0 }, 0.14, 0.43, 0.02, RED, 8),
  },
}
