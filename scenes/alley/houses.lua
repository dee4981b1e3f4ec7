-- Buildings, as a few merged meshes each. In a facade's own space x runs along it, and z points at the street.

local sl = require "skyloom"
local parts = require "parts"
local box, rod, row, turned = parts.box, parts.rod, parts.row, parts.turned
local trim = require "trim"

local STOREY, GROUND_FLOOR, WINDOW = parts.STOREY, 3.5, { 1.05, 1.7 }
local BLOCK, STONE = trim.block, parts.STONE
-- Trim is too fine to be missed in a puddle, or far away at low quality.
local NEAR_TRIM, FAR_TRIM, FAR_FROM = { "no_reflection" }, { "far_trim", "no_reflection" }, -12

local function shopfront(width)
  local list = {
    box({ 0, 0.4, 0 }, { width, 0.8, 0.16 }, parts.GREEN),
    box({ 0, 0.82, 0.04 }, { width, 0.06, 0.26 }, parts.GREEN),
    box({ 0, 3.15, 0.02 }, { width + 0.4, 0.6, 0.24 }, parts.GREEN),
  }
  for _, x in ipairs { -width / 2, width / 2 } do
    table.insert(list, box({ x, 1.5, 0 }, { 0.3, 3, 0.24 }, parts.GREEN))
    table.insert(list, rod({ x, 2.3, 0 }, { x, 2.73, 1.3 }, 0.015))
  end
  local stripe, awning = width / 18, {}
  for i, color in ipairs { { 0.25, 0.02, 0.015 }, { 0.5, 0.42, 0.3 } } do
    local x = (i - 0.5) * stripe - width / 2
    table.insert(awning, box({ x, 2.88, 0.68 }, { stripe, 0.02, 1.3 }, color, { 12, 0, 0 }))
    table.insert(awning, box({ x, 2.67, 1.32 }, { stripe, 0.16, 0.02 }, color))
  end
  table.insert(list, row(awning, 9, { 2 * stripe, 0, 0 }))
  return sl.mesh.merge(list)
end

local function stack(mesh, floors)
  return row({ { mesh = mesh } }, floors, { 0, STOREY, 0 }).mesh
end

-- `objects` is for `scene:object`, but with a name for each material.
local houses, windows = { objects = {} }, 0

local function add(object)
  table.insert(houses.objects, object)
end

---Functions that put things on the wall from `from` to `to` (each x, z), left to right as seen from the street.
local function wall(from, to)
  local dx, dz = to[1] - from[1], to[2] - from[2]
  local self = { length = math.sqrt(dx * dx + dz * dz) }
  local groups = {}
  self.trim_tags = math.max(from[2], to[2]) < FAR_FROM and FAR_TRIM or NEAR_TRIM
  function self.put(mesh, material, x, y, z, scale, color, tags)
    local key = material .. (tags and " fine" or "")
    if not groups[key] then
      groups[key] = { material = material, tags = tags }
      table.insert(groups, groups[key])
    end
    table.insert(groups[key], { mesh = mesh, position = { x, y, z }, scale = scale, color = color })
  end
  function self.build()
    for _, group in ipairs(groups) do
      add {
        mesh = sl.mesh.merge { table.unpack(group) }, material = group.material, tags = group.tags,
        position = { from[1], 0, from[2] }, rotation = { 0, math.deg(math.atan(-dz, dx)), 0 },
      }
    end
  end
  function self.trim(mesh, x, y, z, scale)
    self.put(mesh, "paint", x, y, z, scale, nil, self.trim_tags)
  end
  function self.block(left, right, bottom, top, front, back, finish)
    self.put(BLOCK, "masonry", (left + right) / 2, (bottom + top) / 2, (front + back) / 2,
      { right - left, top - bottom, front - back }, finish)
  end
  function self.pane(x, y, z, width, height, light, material)
    windows = windows + 1
    local room = { windows, light, width, height }
    self.put(parts.PANE, material or "window", x, y, z, { width, height, 1 }, room)
  end
  return self
end

local function finish_of(options)
  local color = sl.color(options.color)
  return { color[1], color[2], color[3], options.plaster or 0 }
end

local function roof(facade, top, finish)
  facade.block(0, facade.length, top - 0.1, top + 0.12, 0.35, -0.3, STONE)
  facade.block(0, facade.length, top - 0.35, top - 0.1, 0.14, 0, STONE)
  facade.block(0.13, facade.length - 0.13, 0, top + 0.4, -0.14, -6, finish)
  facade.trim(trim.chimney, facade.length * 0.3, top + 0.3, -1)
end

---A house. Its first entry has a word for each floor from the top down, with a letter for each bay:
---"." is a dark window, "o" a dim one, "O" a bright one, "D" a door and "#" bare wall.
---A ground floor of "shop" is one.
function houses.house(options)
  local facade, finish, rows = wall(options.from, options.to), finish_of(options), {}
  for word in options[1]:gmatch "%S+" do table.insert(rows, word) end
  local bays, top = #rows[1], GROUND_FLOOR + (#rows - 1) * STOREY + 0.5
  local bay, half = facade.length / bays, WINDOW[1] / 2
  local shop, below = rows[#rows] == "shop", 0

  for floor = 0, #rows - 1 do
    local y = floor == 0 and 2.05 or GROUND_FLOOR + (floor - 1) * STOREY + 1.5
    for i = 1, floor == 0 and shop and 0 or bays do
      local x, kind = (i - 0.5) * bay, rows[#rows - floor]:sub(i, i)
      if kind == "D" then
        facade.put(trim.door, "paint", x, 0, 0.06)
        facade.pane(x, 2.58, -0.05, WINDOW[1], 0.66, 1)
      elseif kind == "#" then
        facade.block(x - half, x + half, y - 1, y + 1, 0, -0.2, finish)
      else
        facade.pane(x, y, -0.1, WINDOW[1], WINDOW[2], kind == "O" and 1.5 or kind == "o" and 0.35 or 0)
        -- The first floor's trim reaches up to the roof.
        if floor <= 1 then
          local floors = floor == 0 and 1 or #rows - 1
          facade.put(stack(trim.sill, floors), "masonry", x, y, 0, nil, STONE, facade.trim_tags)
          if options.plaster then facade.trim(stack(trim.shutters, floors), x, y, 0) end
        end
        if floor > 0 and windows % 9 == 7 then facade.trim(trim.cooler, x, y, 0) end
      end
    end
    facade.block(0, facade.length, below, y - WINDOW[2] / 2 - (floor == 0 and shop and 0.5 or 0), -0.01, -0.2, finish)
    below = y + WINDOW[2] / 2
  end
  facade.block(0, facade.length, below, top, -0.01, -0.2, finish)
  for i = 0, bays do
    local bottom = shop and i > 0 and i < bays and 3 or 0
    local left, right = math.max((i - 0.5) * bay + half, 0), math.min((i + 0.5) * bay - half, facade.length)
    facade.block(left - 0.002, right + 0.002, bottom, top, 0, -0.21, finish)
  end
  facade.block(0, facade.length, GROUND_FLOOR, GROUND_FLOOR + 0.16, 0.08, 0, STONE)
  facade.trim(trim.drainpipe, facade.length - 0.2, 0, 0.12, { 1, top, 1 })
  roof(facade, top, finish)

  if shop then
    local width = facade.length - bay + WINDOW[1]
    facade.put(shopfront(width), "paint", facade.length / 2, 0, 0)
    facade.pane(facade.length / 2, 1.85, -0.05, width - 0.2, 2.1, 1.5, "shop")
  end
  if options.escape then
    for _, mesh in ipairs { trim.ladder, stack(trim.landing, #rows - 1), stack(trim.stairs, #rows - 2) } do
      facade.trim(mesh, options.escape * bay, GROUND_FLOOR + 0.4, 0)
    end
  end
  facade.build()
end

---A covered bridge on an arch.
function houses.bridge(options)
  local facade, finish = wall(options.from, options.to), finish_of(options)
  local half, spring, rise, deck = facade.length / 2, 2.9, 2.1, 5.4
  local stones, count = {}, 18
  for i = 1, count do
    local angle = (i - 0.5) / count * math.pi
    local x, y = half * math.cos(angle), spring + rise * math.sin(angle)
    local along_x, along_y = half * math.sin(angle), -rise * math.cos(angle)
    stones[i] = {
      mesh = BLOCK,
      position = { x, y, -1.2 },
      rotation = { 0, 0, math.deg(math.atan(along_y, along_x)) },
      scale = { math.sqrt(along_x ^ 2 + along_y ^ 2) * math.pi / count * 1.05, 0.5, 2.6 + i % 2 * 0.08 },
    }
    local left, right = half * math.cos(i / count * math.pi), half * math.cos((i - 1) / count * math.pi)
    facade.block(half + left, half + right, y, deck, 0, -2.4, finish)
  end
  facade.put(sl.mesh.merge(stones), "masonry", half, 0, 0, nil, STONE)
  facade.block(0, facade.length, deck, deck + 2.1, 0, -2.4, finish)
  facade.block(0, facade.length, deck, deck + 0.16, 0.12, 0, STONE)
  facade.block(0, facade.length, deck + 2.1, deck + 2.3, 0.25, -2.6, STONE)
  for i = -2, 2 do facade.pane(half + i * 1.15, deck + 1.15, 0.01, 0.7, 1.15, i == 1 and 0.1 or 1.3) end
  facade.build()
end

---A clock tower, whose dial faces +Z.
function houses.tower(position, height)
  local dial = { position[1], height - 2.6, position[3] + 2.6 }
  local list = {
    box({ 0, height / 2, 0 }, { 5, height, 5 }),
    box({ 0, height, 0 }, { 5.8, 0.5, 5.8 }),
    box({ 0, height - 5.2, 0 }, { 5.6, 0.4, 5.6 }),
    turned({ 0, height, 0 }, 2.5, 2.7, 1.3, nil, 8),
    turned({ 0, height + 2.5, 0 }, 6, 1.3, 0.02, nil, 8),
    rod({ 0, height - 2.6, 2.8 }, { -0.55, height - 1.3, 2.8 }, 0.09),
    rod({ 0, height - 2.6, 2.8 }, { 0.8, height - 2.1, 2.8 }, 0.11),
  }
  for hour = 1, 12 do
    local x, y = math.sin(hour * math.pi / 6), math.cos(hour * math.pi / 6)
    table.insert(list, box({ 1.4 * x, height - 2.6 + 1.4 * y, 2.75 }, { 0.12, 0.36, 0.1 }, nil, { 0, 0, -30 * hour }))
  end
  for _, x in ipairs { -2.5, 2.5 } do table.insert(list, turned({ x, height, 2.5 }, 2.4, 0.4, 0.02, nil, 4)) end
  add { mesh = sl.mesh.merge(list), material = "paint", position = position }
  add {
    mesh = sl.mesh.cylinder { radius = 1.7, height = 0.1, segments = 24 },
    material = "dial",
    position = dial,
    rotation = { 90, 0, 0 },
  }
end

---The road, between two rows of kerbstones and flags.
function houses.street(half_width)
  local tags = { "no_shadow", "no_reflection" }
  add { mesh = sl.mesh.plane { size = { 60, 160 } }, material = "road", tags = tags }
  local stones = {}
  for i = 0, 3 do
    local flag, kerb, lift = 0.07 + 0.02 * (i * 7 % 4), 0.09 + 0.025 * i, 0.006 * (i * 5 % 3)
    table.insert(stones, box({ 0, lift, 10 - i * 1.3 }, { 0.2, 0.26, 1.28 }, { kerb, kerb, kerb }))
    table.insert(stones, box({ 0.61, -lift, 9.6 - i * 1.3 }, { 1, 0.24, 1.27 }, { flag, flag, flag }))
  end
  local pavement = row(stones, 7, { 0, 0, -4 * 1.3 }).mesh
  for side = -1, 1, 2 do
    local position, scale = { side * half_width, 0, 0 }, { side, 1, 1 }
    add { mesh = pavement, material = "flags", position = position, scale = scale, tags = tags }
  end
end

return houses
