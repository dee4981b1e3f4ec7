-- Draws the land as a quadtree of patches, after Strugar's continuous distance-dependent level of detail.
-- The device chooses them, since only it knows where a window's camera is.

local PATCH_CELLS = 8
local HEADER_BYTES, PATCH_BYTES = 16, 4

local patches = {}

---@param frame skyloom.Frame
---@param target skyloom.Target
---@param terrain skyloom.Terrain
---@param detail integer Cells from the camera to where they first double in size.
---@param pass table What the draw pass needs to paint the land.
function patches.draw(frame, target, terrain, detail, pass)
  local range, levels = detail / PATCH_CELLS, 1
  local cells = math.max(terrain.last[1], terrain.last[2])
  while PATCH_CELLS << (levels - 1) < cells do
    levels = levels + 1
  end
  -- A level's patches are children of those within range, so they fit a square this wide around the camera.
  local window = math.min(2 * math.ceil(range) + 6, math.ceil(cells / PATCH_CELLS))
  local name = frame:name(target, "terrain_patches")
  local list = frame.graph:buffer { name = name, size = HEADER_BYTES + PATCH_BYTES * window * window * levels }

  local function with_quadtree(description)
    frame:lit(target, description)
    description.defines.PATCH_CELLS = PATCH_CELLS
    description.inputs.Patches = list
    description.params.quadtree = { range = range, levels = levels, window = window }
    return description
  end
  local threads = { window, window, levels }
  frame.graph:compute(with_quadtree { name = name, shader = "terrain/patches.comp", threads = threads })

  pass.name, pass.vertex, pass.shader = frame:name(target, "terrain"), "terrain/terrain.vert", "terrain/terrain.frag"
  pass.indirect, pass.topology, pass.cull = list, "strip", "none"
  pass.color, pass.depth = target.color, target.depth
  frame.graph:draw(with_quadtree(pass))
end

return patches
