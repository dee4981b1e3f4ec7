-- The layers of light that `model = "layered"` materials share, and what occludes them.

local sl = require "skyloom"

local layered = {}

---@class skyloom.Canopy
---@field tags? string[] Of the objects that darken what is under them.
---@field strength? number How dark it is under full cover, from 0 to 1.
---@field softness? number Metres over which the darkness spreads.
---@field size? integer Of the map, in texels. It spans the whole scene unless `area` is given.
---@field area? number[] `{ x0, z0, x1, z1 }`

---@class skyloom.Blob
---@field object skyloom.Object The vehicle that it lies under.
---@field size? number[] Its width and length, along the object's X and Z.
---@field strength? number How dark its middle is, from 0 to 1.
---@field reach? number Metres below the object's origin at which it has faded out.

---@class skyloom.LayeredOptions
---@field sun? skyloom.Color Left out, the first directional light's colour over pi.
---@field shade? skyloom.Color The sun's direction without its shadows. Left out, a quarter of `sun`.
---@field ambient? skyloom.Color Left out, the pipeline's `ambient` and the sky's light.
---@field specular? skyloom.Color Of the sun's highlights. Left out, a quarter of `sun`.
---@field sheen? number How much of the environment is added to the light at a `wetness` of 1.
---@field trace? number How much of the environment is added to `shade` and `ambient`.
---@field original? boolean Lights every material as the unmodified game does.
---@field canopy? skyloom.Canopy|boolean Occlusion under trees and roofs.
---@field blobs? skyloom.Blob[] Occlusion under vehicles.

local LAYERS = { "sun", "shade", "ambient", "specular" }
local SCHEMA = {
  sun = { type = "color" },
  shade = { type = "color" },
  ambient = { type = "color" },
  specular = { type = "color" },
  sheen = { type = "number", default = 0.25, min = 0 },
  trace = { type = "number", default = 0.05, min = 0 },
  original = false,
  canopy = {
    optional = true,
    fields = {
      tags = { type = "list", of = { type = "string" }, default = { "canopy" } },
      strength = { type = "number", default = 0.8, min = 0, max = 1 },
      softness = { type = "number", default = 1.5, min = 0 },
      size = { type = "integer", default = 512, min = 16, max = 4096 },
      area = { type = "vec4" },
    },
  },
  blobs = { type = "list", default = {} },
}
local BLOB = {
  object = { type = "any", required = true },
  size = { type = "vec2", default = { 2.4, 4.8 } },
  strength = { type = "number", default = 0.9, min = 0, max = 1 },
  reach = { type = "number", default = 2, above = 0 },
}
local MOST_BLOBS = 64

---Draws the canopies from above into a map of how much they cover, and how high they are.
local function map_canopy(frame, canopy, tuning)
  local graph = frame.graph
  local low, high = frame.scene:bounds()
  low, high = low or { 0, 0, 0 }, high or { 0, 0, 0 }
  local x0, z0, x1, z1 = table.unpack(canopy.area or { low[1], low[3], high[1], high[3] })
  local x, z, width = (x0 + x1) / 2, (z0 + z1) / 2, math.max(x1 - x0, z1 - z0, 1) + 4 * canopy.softness
  local view = graph:view {
    type = "fixed",
    position = { x, high[2] + 2, z },
    target = { x, low[2], z },
    up = { 0, 0, -1 },
    height = width,
    near = 1,
    far = high[2] - low[2] + 3,
  }
  local size = { canopy.size, canopy.size }
  local tops = graph:image { name = "canopy_tops", format = "depth", size = size }
  local cover = graph:image { name = "canopy", format = "rg16f", size = size }
  graph:draw {
    name = "canopy_tops",
    when = "changed",
    view = view,
    vertex = "lighting/depth.vert",
    shader = "lighting/depth.frag",
    tags = canopy.tags,
    cull = "none",
    depth = tops,
  }
  graph:fullscreen {
    name = "canopy",
    when = "changed",
    view = view,
    shader = "layered/canopy.frag",
    inputs = { tops = tops:sampled { filter = "nearest" } },
    params = { radius = canopy.softness / width },
    color = cover,
  }
  tuning.canopy_area = { x, z, 1 / width }
  tuning.canopy_strength = canopy.strength
  return cover
end

---Where an object's Z axis points, seen from above.
local function heading(rotation)
  local x, z
  if rotation[4] then
    local i, j, k, w = table.unpack(rotation)
    x, z = 2 * (i * k + w * j), 1 - 2 * (i * i + j * j)
  else
    local pitch, yaw, roll = math.rad(rotation[1]), math.rad(rotation[2]), math.rad(rotation[3])
    x = math.cos(pitch) * math.sin(yaw) * math.cos(roll) + math.sin(pitch) * math.sin(roll)
    z = math.cos(pitch) * math.cos(yaw)
  end
  return math.atan(x, z)
end

local function follow_blobs(graph, given, tuning)
  if #given > MOST_BLOBS then sl.fail(("layered.blobs has %d blobs; the most is %d"):format(#given, MOST_BLOBS)) end
  local blobs = {}
  for index, blob in ipairs(given) do
    local what = ("layered.blobs[%d]"):format(index)
    blobs[index] = sl.options(what, type(blob) == "table" and blob or { object = blob }, BLOB)
    if type(blobs[index].object) ~= "userdata" then sl.fail(what .. ".object must be an object or a model") end
    if math.min(table.unpack(blobs[index].size)) <= 0 then sl.fail(what .. ".size must be above 0") end
  end
  local function place()
    for index, blob in ipairs(blobs) do
      local angle, across, along = heading(blob.object.rotation), 2 / blob.size[1], 2 / blob.size[2]
      local sin, cos = math.sin(angle), math.cos(angle)
      tuning.blobs[index] = {
        position = blob.object.position,
        strength = blob.object.visible and blob.strength or 0,
        axes = { cos * across, -sin * across, sin * along, cos * along },
        reach = blob.reach,
      }
    end
  end
  tuning.blobs = {}
  place()
  graph:on_update(place)
end

---@param frame skyloom.Frame
---@param given skyloom.LayeredOptions
---@return table handle `update` may assign `sheen`, `trace`, and the colours that were given.
function layered.setup(frame, given)
  local options = sl.options("layered", given, SCHEMA)
  local tuning = { sheen = options.sheen, trace = options.trace }
  local defines = {
    LAYERED_ORIGINAL = options.original,
    LAYERED_CANOPY = options.canopy ~= nil,
    LAYERED_BLOBS = #options.blobs > 0 and #options.blobs,
  }
  for _, layer in ipairs(LAYERS) do
    tuning[layer] = options[layer] or { 0, 0, 0 }
    defines["LAYERED_" .. layer:upper()] = options[layer] ~= nil
  end
  if #options.blobs > 0 then follow_blobs(frame.graph, options.blobs, tuning) end
  frame:extend {
    defines = defines,
    inputs = { canopy_map = options.canopy and map_canopy(frame, options.canopy, tuning) },
    params = { layered = tuning },
  }
  return tuning
end

return layered
