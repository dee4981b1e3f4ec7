-- Sun shadows: cascades that move in whole texels, so that their edges hold still, and six filters.

local sl = require "skyloom"

local sun_shadows = {}

---@class skyloom.SunShadowOptions
---@field filter? "hard"|"bilinear"|"cubic"|"poisson"|"variance"|"exponential" How edges are softened.
---@field size? integer Of a cascade, in texels.
---@field cascades? integer How many maps share the distance.
---@field distance? number Metres from the camera at which the shadows end.
---@field split? number From even slices (0) to logarithmic ones (1).
---@field blend? number The share of a cascade over which it fades into the next. It doubles the taps; 0 is off.
---@field radius? number Of the Poisson, variance and exponential filters, in texels.
---@field bias? number A factor on how far a surface is moved toward the sun before it is tested.
---@field normal_bias? number A factor on how far it is moved along its normal.
---@field bleed? number The share of light that the variance filter cuts off, against leaks between casters.
---@field exponent? number Of the exponential filter. A greater one is darker close behind a caster.
---@field exclude? string[] Tags of objects that cast no shadow.
---@field detail? "full"|"low" Whether casters are drawn with their `low_mesh`.

local FILTERS = { "hard", "bilinear", "cubic", "poisson", "variance", "exponential" }
local SCHEMA = {
  filter = { one_of = FILTERS },
  size = { type = "integer", min = 16, max = 8192 },
  cascades = { type = "integer", min = 1, max = 8 },
  distance = { type = "number", default = 100, above = 0 },
  split = { type = "number", default = 0.8, min = 0, max = 1 },
  blend = { type = "number", min = 0, max = 1 },
  radius = { type = "number", default = 2.5, min = 0, max = 16 },
  bias = { type = "number", default = 1, min = 0 },
  normal_bias = { type = "number", default = 1, min = 0 },
  bleed = { type = "number", default = 0.3, min = 0, max = 0.99 },
  -- exp(exponent / 2) has to fit a float.
  exponent = { type = "number", default = 80, above = 0, max = 160 },
  exclude = { type = "list", of = { type = "string" }, default = { "no_shadow" } },
  detail = { one_of = { "full", "low" }, default = "full" },
}
local QUALITIES = {
  low = { filter = "bilinear", size = 512, cascades = 2, blend = 0 },
  medium = { filter = "cubic", size = 1024, cascades = 3, blend = 0 },
  high = { filter = "cubic", size = 1024, cascades = 4, blend = 0.1 },
}
local MOMENT_FORMATS = { variance = "rg32f", exponential = "r32f" }

local function choose_sun(scene)
  local first
  for _, light in ipairs(scene:lights()) do
    if light.type == "directional" then
      if light.shadows then return end
      first = first or light
    end
  end
  if first then first.shadows = true end
end

---Turns depths into values that may be averaged, and blurs those across and then down.
local function blur_moments(graph, depths, view, options, tuning)
  local source = depths:sampled { filter = "nearest" }
  for _, axis in ipairs { "x", "y" } do
    local name = "sun_shadows_blur_" .. axis
    local blurred = graph:image {
      name = name, format = MOMENT_FORMATS[options.filter], size = depths.size, layers = view,
    }
    graph:fullscreen {
      name = name,
      when = "changed",
      view = view,
      shader = "sun_shadows/blur.frag",
      defines = { FROM_DEPTH = axis == "x", ["SUN_FILTER_" .. options.filter:upper()] = true },
      inputs = { source = source },
      params = { sun_tuning = tuning },
      color = blurred,
    }
    source = blurred
  end
  return source
end

---@param frame skyloom.Frame
---@param given skyloom.SunShadowOptions
---@return table handle `update` may assign `radius`, `bias`, `normal_bias`, `bleed` and `exponent`.
function sun_shadows.setup(frame, given)
  local options, graph = sl.options("sun_shadows", given, SCHEMA), frame.graph
  for key, value in pairs(frame:by_quality(QUALITIES)) do options[key] = options[key] or value end
  choose_sun(frame.scene)

  local view = graph:view {
    type = "sun", cascades = options.cascades, distance = options.distance, split = options.split,
  }
  local depths = graph:image {
    name = "sun_cascades", format = "depth", size = { options.size, options.size }, layers = view,
  }
  local pass = graph:draw {
    name = "sun_shadows",
    when = "changed",
    view = view,
    vertex = "lighting/depth.vert",
    shader = "lighting/depth.frag",
    exclude = options.exclude,
    where = { alpha_mode = { "opaque", "mask" } },
    detail = options.detail == "low" and "low" or nil,
    depth = depths,
    depth_clamp = true,
  }

  local tuning = {}
  for _, key in ipairs { "radius", "bias", "normal_bias", "bleed", "exponent" } do tuning[key] = options[key] end
  local map = MOMENT_FORMATS[options.filter] and blur_moments(graph, depths, view, options, tuning) or depths
  frame:extend {
    includes = { sun_shadows = "sun_shadows/cascades.glsl" },
    defines = {
      ["SUN_FILTER_" .. options.filter:upper()] = true,
      SUN_CASCADES = options.cascades,
      SUN_MAP_SIZE = options.size,
      SUN_BLEND = options.blend > 0 and options.blend,
    },
    inputs = { SunCascades = view, sun_map = map },
    params = { sun_tuning = tuning },
  }
  return setmetatable(tuning, { __index = { pass = pass, image = depths, view = view } })
end

return sun_shadows
