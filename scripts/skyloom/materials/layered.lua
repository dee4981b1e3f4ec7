-- The layered lighting model of FUEL: RESHADED, with The Dark Mod's specular from albedo. See docs/layered.md.

local common = require "skyloom.materials.common"

---@class skyloom.LayeredMaterial: skyloom.CommonMaterial
---@field shading? string The shader that lights pixels, for a changed copy of the model.
---@field vertex_shading? string The one that lights vertices.
---@field specular_color? skyloom.Color Tints the highlights.
---@field specular_map? skyloom.Map The strength (red) and power (alpha) of highlights.
---@field specular_from_albedo? "average"|"luminance"|"none"|boolean How the albedo stands in for a missing map.
---@field shininess? number The broadest power, which a material without a map has.
---@field max_shininess? number The power where the map's alpha is 1.
---@field ambient_specular? "plain"|"inverted" A highlight from the ambient layer; inverted, times 1 - albedo.
---@field rim? number The strength of the Fresnel rim light.
---@field rim_power? number A greater one makes the rim thinner.
---@field trail? number From a round highlight (0) to a long trail toward a low sun (1).
---@field chrome? number How much of the environment is added to the albedo.
---@field clearcoat? number The same, mostly at grazing angles.
---@field sheen? number How much of the environment is added to the light, whatever the weather.
---@field original? boolean Lights it as the unmodified game does.
---@field per_vertex? boolean Lights each vertex instead of each pixel, for grass and leaves.
---@field shadows? boolean False leaves shadows out of the shader.
---@field occlusion? boolean False leaves canopies and blobs out.
---@field local_lights? boolean False leaves out all lights but the sun.

local function amount(default)
  return { type = "number", default = default, min = 0 }
end

return {
  fields = common.with({
    shading = { type = "shader", default = "layered/shading.glsl" },
    vertex_shading = { type = "shader", default = "layered/vertex_shading.glsl" },
    specular_color = { type = "color", default = { 1, 1, 1 } },
    specular_from_albedo = { one_of = { "average", "luminance", "none", true, false }, default = "average" },
    shininess = { type = "number", default = 16, above = 0 },
    max_shininess = { type = "number", default = 128, above = 0 },
    ambient_specular = { one_of = { "plain", "inverted" } },
    rim = amount(0),
    rim_power = { type = "number", default = 4, above = 0 },
    trail = common.share(0),
    chrome = amount(0),
    clearcoat = amount(0),
    sheen = amount(0),
    original = false,
    per_vertex = false,
    shadows = true,
    occlusion = true,
    local_lights = true,
  }, {
    specular_map = "data",
  }),
}
