-- The land's heights: where they come from, where they lie in the world, and how scripts read and change them.

local sl = require "skyloom"

local MOST_TEXELS = 4096
local DEFAULT_RESOLUTION = { 257, 257 }
local SHADER = {
  shader = { type = "shader", required = true },
  params = { type = "table" },
  inputs = { type = "table" },
}
local BRUSH = {
  position = { type = "vec2|vec3", required = true },
  radius = { type = "number", above = 0, required = true },
  amount = 1,
  shape = { type = "function" },
}

---@class skyloom.HeightShader
---@field shader string A full-screen shader that writes one float.
---@field params? table Values for its blocks.
---@field inputs? table Its textures.

---@class skyloom.Brush
---@field position number[] Its centre: `{ x, z }`, or `{ x, y, z }` whose y is not used.
---@field radius number Metres.
---@field amount? number Metres at full strength.
---@field shape? fun(share: number, x: number, z: number): number Its strength at a share of the radius. A smooth hill.

---@class skyloom.Terrain
---@field size number[] Metres along X and Z.
---@field resolution integer[] Heights along X and Z.
---@field origin number[] The X and Z of the first height.
---@field cell number[] Metres between heights, along X and Z.
---@field apertures skyloom.Pass The pass that finds the apertures. Its `runs` counts how often it did.
---@field params? table The values of the `surface` shader.
---@field package last integer[] The last texel.
---@field package base number The height of the heightmap's 0.
---@field package scale number Metres from its 0 to its 1.
---@field package texture skyloom.Texture The heightmap.
---@field package readback? skyloom.Pass Fills it from a shader.
---@field package edits integer[][] The rectangles of texels changed since the last frame, as `{ x0, y0, x1, y1 }`.
local Terrain = {}
Terrain.__index = Terrain

local function pair(value)
  return type(value) == "number" and { value, value } or value
end

local function check_resolution(resolution)
  for _, count in ipairs(resolution) do
    if count < 2 or count > MOST_TEXELS or count % 1 ~= 0 then
      local found = ("%gx%g"):format(resolution[1], resolution[2])
      sl.fail(("a terrain has a whole number of heights a side, from 2 to %d, not %s"):format(MOST_TEXELS, found))
    end
  end
  return { math.floor(resolution[1]), math.floor(resolution[2]) }
end

local function finite(height, what, x, z)
  if type(height) ~= "number" or height ~= height or math.abs(height) > 1e30 then
    sl.fail(("%s must return a finite number, but at x = %g, z = %g it returned %s"):format(what, x, z, height))
  end
  return height
end

local function from_shader(self, graph, source)
  source = sl.options("terrain.heightmap", source, SHADER)
  local image = graph:image { name = "heightmap", format = "r32f", size = self.resolution }
  source.name, source.when, source.color = "heightmap", "changed", image
  graph:fullscreen(source)
  self.texture = sl.texture { size = self.resolution, format = "r32f" }
  self.readback = graph:copy { name = "heightmap_readback", when = "changed", source = image, target = self.texture }
end

---@param graph skyloom.Graph
---@param options skyloom.TerrainOptions Checked.
---@return skyloom.Terrain
function Terrain.new(graph, options)
  local self = setmetatable({ edits = {}, base = options.position[2], scale = options.height }, Terrain)
  local source, resolution = options.heightmap, options.resolution and check_resolution(pair(options.resolution))
  if type(source) == "string" and source:match "%.frag$" then
    source = { shader = source }
  elseif type(source) == "string" then
    source = sl.texture { path = source, format = "r32f", srgb = false, mips = false, size = resolution }
  end
  if sl.type(source) == "texture" then
    self.texture, resolution = source, source.size
  elseif type(source) == "userdata" then
    sl.fail("terrain.heightmap must be a file, a texture, a function or a shader, not " .. sl.type(source))
  end
  self.resolution = check_resolution(resolution or DEFAULT_RESOLUTION)
  self.last = { self.resolution[1] - 1, self.resolution[2] - 1 }
  self.size = pair(options.size) or self.last
  if not (self.size[1] > 0 and self.size[2] > 0) then
    sl.fail "terrain.size must be above 0"
  end
  self.origin = { options.position[1] - self.size[1] / 2, options.position[3] - self.size[2] / 2 }
  self.cell = { self.size[1] / self.last[1], self.size[2] / self.last[2] }

  if type(source) == "function" then
    local function height(column, row)
      local x, z = self.origin[1] + column * self.cell[1], self.origin[2] + row * self.cell[2]
      return finite(source(x, z), "terrain.heightmap", x, z)
    end
    self.texture = sl.texture { size = self.resolution, format = "r32f", mips = false, data = height }
  elseif type(source) == "table" then
    from_shader(self, graph, source)
  elseif type(options.heightmap) == "string" and not self.scale then
    -- A file of integers holds shares of a range that it does not state.
    local low, high = self.texture:range(0, 0, self.resolution[1], self.resolution[2])
    self.scale = low >= 0 and high <= 1 and math.min(self.size[1], self.size[2]) / 10 or nil
  end
  self.scale = self.scale or 1
  return self
end

---The least and greatest height in a rectangle of texels.
---@param area integer[] `{ x0, y0, x1, y1 }`, inclusive.
---@return number low
---@return number high
function Terrain:range(area)
  local low, high = self.texture:range(area[1], area[2], area[3] - area[1] + 1, area[4] - area[2] + 1)
  return self.base + low * self.scale, self.base + high * self.scale
end

local function need_heights(self)
  if self.readback and self.readback.runs == 0 then
    sl.fail "a shader makes this terrain's heights after loading, so read or change them in update"
  end
end

---The height of the land at a point. Beyond the edge it is that of the edge.
---@param x number
---@param z number
---@return number
function Terrain:height_at(x, z)
  need_heights(self)
  if type(x) ~= "number" or type(z) ~= "number" then
    sl.fail "terrain:height_at takes two numbers, x and z"
  end
  local u = ((x - self.origin[1]) / self.cell[1] + 0.5) / self.resolution[1]
  local v = ((z - self.origin[2]) / self.cell[2] + 0.5) / self.resolution[2]
  return self.base + self.texture:sample(u, v) * self.scale
end

---The land's unit normal at a point.
---@param x number
---@param z number
---@return number[]
function Terrain:normal_at(x, z)
  local dx, dz = self.cell[1], self.cell[2]
  local nx = (self:height_at(x - dx, z) - self:height_at(x + dx, z)) / (2 * dx)
  local nz = (self:height_at(x, z - dz) - self:height_at(x, z + dz)) / (2 * dz)
  local length = math.sqrt(nx * nx + 1 + nz * nz)
  return { nx / length, 1 / length, nz / length }
end

local function paint(self, brush, change)
  need_heights(self)
  local centre, radius, area = { brush.position[1], brush.position[#brush.position] }, brush.radius, {}
  for axis = 1, 2 do
    local middle, half = (centre[axis] - self.origin[axis]) / self.cell[axis], radius / self.cell[axis]
    area[axis] = math.ceil(math.max(middle - half, 0))
    area[axis + 2] = math.floor(math.min(middle + half, self.last[axis]))
    if area[axis] > area[axis + 2] then
      return
    end
  end
  table.insert(self.edits, area)
  local base, scale, sqrt = self.base, self.scale, math.sqrt
  local left, top, cell_x, cell_z = self.origin[1], self.origin[2], self.cell[1], self.cell[2]
  local centre_x, centre_z = centre[1], centre[2]
  self.texture:edit(area[1], area[2], area[3] - area[1] + 1, area[4] - area[2] + 1, function(column, row, value)
    local x, z = left + column * cell_x, top + row * cell_z
    local dx, dz = x - centre_x, z - centre_z
    local share = sqrt(dx * dx + dz * dz) / radius
    if share < 1 then
      return (finite(change(x, z, base + value * scale, share), "a terrain's brush", x, z) - base) / scale
    end
  end)
end

---Gives new heights to the land inside a circle.
---@param brush skyloom.Brush Its `position` and `radius`.
---@param change fun(x: number, z: number, height: number, share: number): number
function Terrain:edit(brush, change)
  if type(change) ~= "function" then
    sl.fail "terrain:edit takes { position, radius } and a function(x, z, height) that returns the new height"
  end
  paint(self, sl.options("terrain:edit", brush, { position = BRUSH.position, radius = BRUSH.radius }), change)
end

local function hill(share)
  return (1 - share * share) ^ 2
end

local function add(self, brush, sign)
  local amount, shape = sign * brush.amount, brush.shape or hill
  if amount ~= 0 then
    paint(self, brush, function(x, z, height, share)
      return height + amount * shape(share, x, z)
    end)
  end
end

---Adds a hill.
---@param brush skyloom.Brush
function Terrain:raise(brush)
  add(self, sl.options("terrain:raise", brush, BRUSH), 1)
end

---Digs a hollow.
---@param brush skyloom.Brush
function Terrain:dig(brush)
  add(self, sl.options("terrain:dig", brush, BRUSH), -1)
end

return Terrain
