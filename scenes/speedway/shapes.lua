-- Gathers coloured quads, beams and swept tubes into one mesh.

local sl = require "skyloom"
local vector = require "vector"

local Shapes = {}
Shapes.__index = Shapes

local X, Y, Z = vector(1, 0, 0), vector(0, 1, 0), vector(0, 0, 1)
local WHOLE = { 0, 0, 1, 1 }

---`detail` scales the number of faces on curved shapes.
function Shapes.new(detail)
  return setmetatable({
    detail = detail or 1, positions = {}, normals = {}, colors = {}, uvs = {}, indices = {},
  }, Shapes)
end

function Shapes:vertex(position, normal, color, uv)
  local index = #self.positions + 1
  self.positions[index], self.normals[index] = position, normal
  self.colors[index], self.uvs[index] = { color[1], color[2], color[3], color[4] or 1 }, uv
  return index
end

function Shapes:face(a, b, c, d)
  table.move({ a, b, c, a, c, d }, 1, 6, #self.indices + 1, self.indices)
end

---Corners run anticlockwise from the bottom left. `area` is the part of a texture on it: `{ u0, v0, u1, v1 }`.
function Shapes:quad(a, b, c, d, color, area, normal)
  local u0, v0, u1, v1 = table.unpack(area or WHOLE)
  normal = normal or (c - a):cross(d - b):unit()
  self:face(self:vertex(a, normal, color, { u0, v1 }), self:vertex(b, normal, color, { u1, v1 }),
    self:vertex(c, normal, color, { u1, v0 }), self:vertex(d, normal, color, { u0, v0 }))
end

---A box from one point to another.
function Shapes:beam(from, to, width, height, color)
  local along = (to - from):unit()
  local side = math.abs(along[2]) < 0.99 and Y:cross(along):unit() or X
  local x, y = side * (width / 2), along:cross(side) * (height / 2)
  local ring = { x + y, y - x, (x + y) * -1, x - y }
  for index, corner in ipairs(ring) do
    local following = ring[index % 4 + 1]
    self:quad(from + corner, from + following, to + following, to + corner, color)
  end
  self:quad(to + ring[1], to + ring[2], to + ring[3], to + ring[4], color)
  self:quad(from + ring[4], from + ring[3], from + ring[2], from + ring[1], color)
end

---A smooth skin over rings of points. `paint` is a colour, or gives one for shares of the way along and around.
function Shapes:skin(rings, paint)
  local rows, columns, made = #rings, #rings[1], {}
  local function point(row, column) return rings[math.max(1, math.min(rows, row))][(column - 1) % columns + 1] end
  local function vertex(row, column, color)
    local key = row * columns + column % columns
    made[color] = made[color] or {}
    if not made[color][key] then
      local around = point(row, column + 1) - point(row, column - 1)
      local along = point(row + 1, column) - point(row - 1, column)
      made[color][key] = self:vertex(point(row, column), around:cross(along):unit(), color, rings[row].uv or { 0, 0 })
    end
    return made[color][key]
  end
  for row = 1, rows - 1 do
    for column = 1, columns do
      local color = type(paint) == "function" and paint((row - 0.5) / (rows - 1), (column - 0.5) / columns) or paint
      self:face(vertex(row, column, color), vertex(row, column + 1, color),
        vertex(row + 1, column + 1, color), vertex(row + 1, column, color))
    end
  end
end

local function spline(keys, at, field)
  local index = math.min(math.floor(at), #keys - 1)
  local function value(step) return keys[math.max(1, math.min(#keys, index + step))][field] or 0 end
  local a, b, c, d, t = value(-1), value(0), value(1), value(2), at - index
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
end

---A tube with rounded ends through keys of `{ x, y, z, half width, half height, u, v }`.
---`squareness` goes from a round section (0) toward a square one (1). Around it, 0 is +X and 0.25 the top.
function Shapes:sweep(keys, paint, squareness)
  local rings, columns = {}, 4 * math.max(1, math.floor(5 * self.detail + 0.5))
  local steps = #keys == 2 and 1 or (#keys - 1) * math.max(1, math.floor(4 * self.detail + 0.5))
  local function centre(at) return vector(spline(keys, at, 1), spline(keys, at, 2), spline(keys, at, 3)) end
  local function rounded(value) return (value < 0 and -1 or 1) * math.abs(value) ^ (1 - (squareness or 0)) end
  local function add_ring(at, beyond)
    local along = (centre(math.min(at + 0.01, #keys)) - centre(math.max(at - 0.01, 1))):unit()
    local guide = math.abs(along[1]) < 0.9 and X or Z
    local side = (guide - along * guide:dot(along)):unit()
    local width, height, shrink = spline(keys, at, 4), spline(keys, at, 5), math.sqrt(1.0001 - beyond * beyond)
    local middle = centre(at) + along * (beyond * 0.8 * math.min(width, height))
    local ring = { uv = { spline(keys, at, 6), spline(keys, at, 7) } }
    for column = 1, columns do
      local angle = 2 * math.pi * (column - 1) / columns
      ring[column] = middle + side * (shrink * width * rounded(math.cos(angle)))
        + along:cross(side) * (shrink * height * rounded(math.sin(angle)))
    end
    table.insert(rings, ring)
  end
  local cap = self.detail > 0.5 and { 0.5, 0.87, 1 } or { 1 }
  for index = #cap, 1, -1 do add_ring(1, -cap[index]) end
  for step = 0, steps do add_ring(1 + (#keys - 1) * step / steps, 0) end
  for index = 1, #cap do add_ring(#keys, cap[index]) end
  self:skin(rings, paint)
end

---A shape turned about the X axis through `centre`, from a profile of `{ x, radius }` with x rising.
function Shapes:wheel(centre, profile, paint)
  local rings, columns = {}, math.max(10, math.floor(36 * self.detail))
  for row, step in ipairs(profile) do
    rings[row] = {}
    for column = 1, columns do
      local angle = 2 * math.pi * column / columns
      rings[row][column] = centre + vector(step[1], step[2] * math.cos(angle), step[2] * math.sin(angle))
    end
  end
  self:skin(rings, paint)
end

function Shapes:mesh()
  return sl.mesh.new {
    positions = self.positions, normals = self.normals, colors = self.colors, uvs = self.uvs, indices = self.indices,
  }
end

return Shapes
