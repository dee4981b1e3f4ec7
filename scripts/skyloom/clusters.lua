-- Light clusters: a view is cut into tiles and depth slices, and each cell lists the lights that reach it.

local clusters = {}

-- Every light that a scene may have fits: four texels each, in rows of 256.
local TABLE_SIZE = { 4 * 256, 256 }
local LIGHTS_IN_WORD = 32

---Adds the passes that sort the lights into the cells of a target's view.
---@param frame skyloom.Frame
---@param target skyloom.Target
---@return skyloom.Bindings bindings What `clusters/walk.glsl` reads.
function clusters.build(frame, target)
  local graph = frame.graph
  local coarse = frame.quality == "low" or target ~= frame.main
  local columns, rows, slices = table.unpack(coarse and { 16, 9, 16 } or { 32, 18, 32 })
  -- Room for lights that `update` adds. A cell that needs more is slower, not wrong.
  local words = math.min(2 * #frame.scene:lights() // LIGHTS_IN_WORD + 8, 64)
  local defines = { CLUSTER_COLUMNS = columns, CLUSTER_ROWS = rows, CLUSTER_SLICES = slices, CLUSTER_WORDS = words }
  local inputs = {
    light_table = graph:image { name = frame:name(target, "light_table"), format = "rgba32ui", size = TABLE_SIZE },
    ClusterRange = graph:buffer { name = frame:name(target, "cluster_range"), size = 16 },
    -- One more column, for whatever lies outside the view.
    cluster_words = graph:image {
      name = frame:name(target, "cluster_words"), format = "rg32ui", size = { columns * rows + 1, slices * words },
    },
  }
  graph:compute {
    name = frame:name(target, "lights"),
    shader = "clusters/table.comp",
    view = target.view,
    defines = defines,
    inputs = { light_table = inputs.light_table, ClusterRange = inputs.ClusterRange },
    groups = 1,
  }
  graph:compute {
    name = frame:name(target, "clusters"),
    shader = "clusters/assign.comp",
    view = target.view,
    defines = defines,
    inputs = inputs,
    groups = { rows, slices },
  }
  return { defines = defines, inputs = inputs }
end

return clusters
