-- What a sky's table may hold, and its defaults.

local sl = require "skyloom"

---@class skyloom.SkyStop
---@field at number Where it lies, from 0 (horizon) to 1 (zenith).
---@field color skyloom.Color Its colour.

---@class skyloom.SkyVertical
---@field zenith? skyloom.Color The colour overhead.
---@field horizon? skyloom.Color The colour at the horizon.
---@field falloff? number How far up the horizon's colour reaches.
---@field stops? skyloom.SkyStop[] Colours between the two, in rising order.

---@class skyloom.SkyAxis
---@field solar? skyloom.Color The tint toward the sun.
---@field side? skyloom.Color The tint at right angles to the sun.
---@field antisolar? skyloom.Color The tint away from the sun.

---@class skyloom.Sun
---@field direction? number[] Toward it, of any length.
---@field size? number Its radius in degrees. A larger one casts softer shadows on the land.
---@field color? skyloom.Color The light that it casts.
---@field intensity? number A factor on `color`.
---@field corona? skyloom.Color The colour of its disk and glow, which the vertical gradient tints.
---@field falloff? number How fast the glow fades.
---@field disk? skyloom.Color Added inside the disk, untinted.

---@class skyloom.Moon: skyloom.Sun
---@field phase? number The lit share: 0 is new and 1 is full.
---@field tilt? number Turns the lit side, in degrees.

---@class skyloom.SkyHorizon
---@field drop? number Lowers the horizon, as on a small planet.
---@field ground? number How bright the sky is below the horizon.

---@class skyloom.Stars
---@field brightness? number Of the brightest.
---@field density? number From 0 (none) to 1 (some 46,000).
---@field size? number Radius in degrees.
---@field galaxy? skyloom.Color The glow of a band across the sky.
---@field rotation? number Degrees about the pole.

---@class skyloom.Clouds
---@field cover? number From 0 (clear) to 1 (overcast).
---@field color? skyloom.Color Where the light reaches.
---@field shade? skyloom.Color Where it does not.
---@field opacity? number How much they hide.
---@field softness? number The width of their edges.
---@field scale? number A larger number makes smaller clouds.
---@field offset? number[] Picks another part of the pattern.
---@field wind? number[] Change of `offset` in a second.

---@class skyloom.Lightning
---@field rate? number Flashes a second, at most 2.
---@field color? skyloom.Color The light of a flash.
---@field direction? number[] Toward the storm.
---@field spread? number Degrees to either side of `direction`.

---@class skyloom.Panorama
---@field path string An equirectangular picture, whose middle lies toward -Z.
---@field intensity? number A factor on its colours.
---@field rotation? number Degrees about Y.

---@class skyloom.SkyKey: skyloom.SkyLook
---@field hour number From 0 to 24.

---@class skyloom.SkyCycle
---@field keys skyloom.SkyKey[] Skies in rising order of `hour`. What a key leaves out comes from the outer table.
---@field hour? number The hour at time 0.
---@field length? number Seconds in a day. 0 stops the clock.

---@class skyloom.SkyLook
---@field preset? "noon"|"sunset"|"dusk"|"night"|"overcast"|"alien" A sky to start from.
---@field vertical? skyloom.SkyVertical The gradient from horizon to zenith.
---@field axis? skyloom.SkyAxis The gradient along the direction of the sun, which multiplies it.
---@field sun? skyloom.Sun|false The main sun.
---@field suns? skyloom.Sun[] More suns.
---@field moon? skyloom.Moon A moon.
---@field moons? skyloom.Moon[] More moons.
---@field horizon? skyloom.SkyHorizon Where the horizon lies, and what is below it.
---@field stars? skyloom.Stars|boolean Stars.
---@field clouds? skyloom.Clouds|boolean A layer of cloud.
---@field lightning? skyloom.Lightning|boolean Flashes, which light the land.
---@field panorama? skyloom.Panorama|string A picture in place of the gradients.

---@class skyloom.SkyOptions: skyloom.SkyLook
---@field cycle? skyloom.SkyCycle A day that blends several skies.

local function color(default)
  return { type = "color", default = default }
end

local function number(default, min, max)
  return { type = "number", default = default, min = min, max = max }
end

local BLACK = { 0, 0, 0 }

local SUN = {
  direction = { type = "vec3", default = { 0.4, 0.6, -1 } },
  size = number(2, 0, 90),
  color = color "#fff1d6",
  intensity = number(1, 0),
  corona = color { 2, 1.6, 1 },
  falloff = number(9, 0),
  disk = color(BLACK),
}

local MOON = {
  direction = { type = "vec3", default = { -0.4, 0.5, -1 } },
  size = number(2, 0, 90),
  color = color { 0.08, 0.1, 0.16 },
  intensity = number(1, 0),
  corona = color { 1, 1, 1 },
  falloff = number(9, 0),
  disk = color { 0.9, 0.9, 0.8 },
  phase = number(1, 0, 1),
  tilt = number(0),
}

local STOP = {
  at = { type = "number", required = true, min = 0, max = 1 },
  color = { type = "color", required = true },
}

-- The parts that a sky may be without.
local EXTRAS = {
  stars = {
    brightness = number(1, 0),
    density = number(0.4, 0, 1),
    size = number(0.04, 0, 0.12),
    galaxy = color(BLACK),
    rotation = number(0),
  },
  clouds = {
    cover = number(0.4, 0, 1),
    color = color { 1, 1, 1 },
    shade = color { 0.45, 0.5, 0.62 },
    opacity = number(1, 0, 1),
    softness = number(0.2, 0.01, 1),
    scale = { type = "number", default = 1, above = 0 },
    offset = { type = "vec2", default = { 0, 0 } },
    wind = { type = "vec2", default = { 0, 0 } },
  },
  lightning = {
    rate = number(0.5, 0, 2),
    color = color { 0.8, 0.85, 1.2 },
    direction = { type = "vec3", default = { 0, 0.35, -1 } },
    spread = number(30, 0, 180),
  },
  panorama = { path = { type = "string" }, intensity = number(1, 0), rotation = number(0) },
}

local SKY = {
  vertical = {
    fields = {
      zenith = { type = "color" },
      horizon = { type = "color" },
      falloff = number(0.25, 0),
      stops = { type = "list" },
    },
  },
  axis = { fields = { solar = color { 1, 1, 1 }, side = color { 1, 1, 1 }, antisolar = color { 1, 1, 1 } } },
  horizon = { fields = { drop = number(0.05, 0, 1), ground = number(0.8, 0) } },
  sun = { type = "table|boolean" },
  suns = { type = "list" },
  moon = { type = "table|boolean" },
  moons = { type = "list" },
  stars = { type = "table|boolean" },
  clouds = { type = "table|boolean" },
  lightning = { type = "table|boolean" },
  panorama = { type = "table|string" },
  preset = { one_of = { "noon", "sunset", "dusk", "night", "overcast", "alien" } },
}

-- The outer table may also have a cycle, and each of its keys must have an hour.
local ROLES = {
  outer = {
    cycle = {
      optional = true,
      fields = { keys = { type = "list", required = true }, hour = number(0), length = number(240, 0) },
    },
  },
  key = { hour = { type = "number", required = true, min = 0, max = 24 } },
}
for _, fields in pairs(ROLES) do
  for name, rule in pairs(SKY) do
    fields[name] = rule
  end
end

local function part(what, given, fields)
  local checked = sl.options(what, given == true and {} or given, fields)
  if checked.direction then
    local x, y, z = table.unpack(checked.direction)
    local length = math.sqrt(x * x + y * y + z * z)
    if length == 0 then
      sl.fail(what .. ".direction must point somewhere, such as { 0, 1, 0 } for overhead", given, "direction")
    end
    checked.direction = { x / length, y / length, z / length }
  end
  return checked
end

local function bodies(name, first, others, fields)
  local list = { first and part("sky." .. name, first, fields) or nil }
  for index, body in ipairs(others or {}) do
    list[#list + 1] = part(("sky.%ss[%d]"):format(name, index), body, fields)
  end
  return list
end

-- The whole gradient, its two ends included.
local function gradient(vertical, given)
  local stops = {}
  for index, stop in ipairs(vertical.stops or {}) do
    local what = ("sky.vertical.stops[%d]"):format(index)
    if type(stop) == "table" and stop[1] and #stop == 2 then
      stop = { at = stop[1], color = stop[2] }
    end
    stops[index] = sl.options(what, stop, STOP)
    if index > 1 and stops[index].at < stops[index - 1].at then
      sl.fail(what .. " lies below the stop before it; list them from the horizon up", given, "stops")
    end
  end
  local first, last = stops[1], stops[#stops]
  table.insert(stops, 1, { at = 0, color = vertical.horizon or first and first.color or sl.color "#ffe9cf" })
  table.insert(stops, { at = 1, color = vertical.zenith or last and last.color or sl.color "#3a66c4" })
  return stops
end

local schema = {}

---Checks one sky, and returns it with linear colours, unit directions and every default filled in.
---@param given table
---@param role? "outer"|"key" What else it may hold.
---@return table sky
---@return table options Its other fields, such as `cycle` and `hour`.
function schema.check(given, role)
  local options = sl.options("sky", given, ROLES[role] or SKY)
  local sun = options.sun
  if sun == nil then
    sun = not (options.panorama or options.suns)
  end
  local sky = {
    stops = gradient(options.vertical, given.vertical),
    falloff = options.vertical.falloff,
    axis = options.axis,
    horizon = options.horizon,
    suns = bodies("sun", sun, options.suns, SUN),
    moons = bodies("moon", options.moon, options.moons, MOON),
  }
  if type(options.panorama) == "string" then
    options.panorama = { path = options.panorama }
  end
  for name, fields in pairs(EXTRAS) do
    sky[name] = options[name] and part("sky." .. name, options[name], fields) or nil
  end
  return sky, options
end

return schema
