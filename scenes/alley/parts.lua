-- Parts for `sl.mesh.merge`, and the paints that they come in.

local sl = require "skyloom"

local parts = {
  STOREY = 2.9,
  STONE = { 0.24, 0.23, 0.21, 2 },
  BLACK = { 0.008, 0.008, 0.01 },
  IRON = { 0.018, 0.02, 0.022 },
  WOOD = { 0.2, 0.11, 0.05 },
  ZINC = { 0.16, 0.18, 0.19 },
  GREEN = { 0.015, 0.07, 0.055 },
}

-- A square that faces +Z.
parts.PANE = sl.mesh.new {
  positions = { -0.5, -0.5, 0, 0.5, -0.5, 0, 0.5, 0.5, 0, -0.5, 0.5, 0 },
  uvs = { 0, 1, 1, 1, 1, 0, 0, 0 },
  indices = { 1, 2, 3, 1, 3, 4 },
}

local CUBE = sl.mesh.box { size = { 1, 1, 1 } }
local BALL = sl.mesh.sphere { radius = 0.5, segments = 8 }
local TUBES = {}

---A cylinder 1 long with a radius of 1, which narrows to `top`.
local function tube(sides, top)
  local key = sides + top / 100
  TUBES[key] = TUBES[key] or sl.mesh.cylinder { radius = 1, top_radius = top, height = 1, segments = sides }
  return TUBES[key]
end

function parts.box(position, size, color, rotation)
  return { mesh = CUBE, position = position, scale = size, color = color or parts.IRON, rotation = rotation }
end

function parts.ball(position, size, color, rotation)
  return { mesh = BALL, position = position, scale = size, color = color or parts.IRON, rotation = rotation }
end

---An upright round piece that stands on `base`, and goes from one radius to another.
function parts.turned(base, height, radius, top_radius, color, sides)
  return {
    mesh = tube(sides or 10, top_radius / radius),
    position = { base[1], base[2] + height / 2, base[3] },
    scale = { radius, height, radius },
    color = color or parts.IRON,
  }
end

---A bar from one point to another: square if it is thin, else round.
function parts.rod(from, to, radius, color)
  local x, y, z = to[1] - from[1], to[2] - from[2], to[3] - from[3]
  local length, thin = math.sqrt(x * x + y * y + z * z), radius < 0.03
  local width = thin and 2 * radius or radius
  return {
    mesh = thin and CUBE or tube(8, 1),
    position = { from[1] + x / 2, from[2] + y / 2, from[3] + z / 2 },
    rotation = { math.deg(math.acos(y / length)), math.deg(math.atan(x, z)), 0 },
    scale = { width, length, width },
    color = color or parts.IRON,
  }
end

---`count` copies of a list of parts, each one `step` further.
function parts.row(list, count, step)
  local mesh, copies = sl.mesh.merge(list), {}
  for i = 0, count - 1 do copies[i + 1] = { mesh = mesh, position = { i * step[1], i * step[2], i * step[3] } } end
  return { mesh = sl.mesh.merge(copies) }
end

---Adds rods through `points` to `list`, and returns it.
function parts.path(list, points, radius, color)
  for i = 2, #points do table.insert(list, parts.rod(points[i - 1], points[i], radius, color)) end
  return list
end

return parts
