-- The maps that follow from the heights, normals and apertures, each made again only around what changed.

local maps = {}

-- Beyond this many heights a side, several share an aperture unless `stride` says otherwise.
local MOST_APERTURES = 1536

---A `changed` pass over the part of its image that is out of date.
---@class skyloom.TerrainMap
---@field image skyloom.Image The map.
---@field pass skyloom.Pass What draws it.
---@field private stale? integer[] Heightmap texels whose change the pass has not seen yet.
local Map = {}
Map.__index = Map

---@param area integer[] Heightmap texels that changed: `{ x0, y0, x1, y1 }`, inclusive.
function Map:spoil(area)
  local stale = self.stale or area
  self.stale = {}
  local region = {}
  for axis = 1, 2 do
    local first, last = math.min(stale[axis], area[axis]), math.max(stale[axis + 2], area[axis + 2])
    self.stale[axis], self.stale[axis + 2] = first, last
    local final = self.size[axis] - 1
    local density = final / self.whole[axis + 2]
    region[axis] = math.max(math.floor((first - self.margin[axis]) * density), 0)
    region[axis + 2] = math.min(math.ceil((last + self.margin[axis]) * density), final) - region[axis] + 1
  end
  self.partial = region[3] < self.size[1] or region[4] < self.size[2]
  self.aim(region)
end

---Forgets the changes that the pass has seen. Call it once a frame, before `spoil`.
function Map:catch_up()
  if self.pass.runs == self.runs then
    return
  end
  -- A run that no edit called for, as after a change to its shader, has covered only the last region.
  local surprise = not self.stale and self.partial
  self.runs, self.stale = self.pass.runs, nil
  if surprise then
    self:spoil(self.whole)
  end
end

local function new_map(terrain, map)
  map.whole, map.runs = { 0, 0, terrain.last[1], terrain.last[2] }, map.pass.runs
  setmetatable(map, Map):spoil(map.whole)
  return map
end

---@param graph skyloom.Graph
---@param terrain skyloom.Terrain
---@param block table The `Terrain` block.
---@return skyloom.TerrainMap
function maps.normals(graph, terrain, block)
  local size = terrain.resolution
  local image = graph:image { name = "terrain_normals", format = "rg16f", size = size, mips = true, persistent = true }
  local pass = graph:fullscreen {
    name = "terrain_normals",
    when = "changed",
    shader = "terrain/normals.frag",
    inputs = { terrain_heights = terrain.texture },
    params = { terrain = block },
    region = { 0, 0, size[1], size[2] },
    color = image:mip(0),
  }
  graph:copy { name = "terrain_normal_mips", when = "changed", mips = image }
  local function aim(region)
    pass.region = region
  end
  return new_map(terrain, { image = image, pass = pass, size = size, margin = { 1, 1 }, aim = aim })
end

---@param graph skyloom.Graph
---@param terrain skyloom.Terrain
---@param block table The `Terrain` block.
---@param options skyloom.ApertureOptions Checked.
---@return skyloom.TerrainMap map Its `params.lowest` is the height below which the surface is water.
function maps.apertures(graph, terrain, block, options)
  local last, cell = terrain.last, terrain.cell
  local stride = options.stride or 1
  while not options.stride and math.max(last[1], last[2]) / stride > MOST_APERTURES do
    stride = stride * 2
  end
  local size = { math.ceil(last[1] / stride) + 1, math.ceil(last[2] / stride) + 1 }
  local nearest = math.min(cell[1], cell[2])
  local reach = math.max(options.reach or math.max(terrain.size[1], terrain.size[2]) / 6, nearest)
  local params = { terrain = block, nearest = nearest, reach = reach, lowest = 0 }
  local image = graph:image { name = "apertures", format = "rgba8", size = size, persistent = true }
  local pass = graph:compute {
    name = "apertures",
    when = "changed",
    rate = options.rate,
    shader = "terrain/apertures.comp",
    defines = { DIRECTIONS = options.directions, STEPS = options.steps },
    inputs = { terrain_heights = terrain.texture:sampled { wrap = "clamp", mips = false }, apertures = image },
    params = params,
    threads = size,
  }
  local function aim(region)
    params.region, pass.threads = region, { region[3], region[4] }
  end
  local margin = { reach / cell[1] + 1, reach / cell[2] + 1 }
  return new_map(terrain, { image = image, pass = pass, size = size, params = params, margin = margin, aim = aim })
end

return maps
