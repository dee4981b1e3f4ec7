-- The material fields that every lighting model of the standard pipeline has.

local common = {}

---@class skyloom.CommonMaterial
---@field color? skyloom.Color The albedo. A fourth number is its alpha.
---@field alpha? number A factor on the colour's alpha.
---@field alpha_cutoff? number What a masked material's alpha must reach.
---@field roughness? number From a mirror (0) to matte (1).
---@field metallic? number 1 for metals.
---@field specular? number The strength of highlights. 0 is pure Lambert.
---@field emissive? skyloom.Color Light that the surface gives off.
---@field emissive_strength? number A factor on `emissive`.
---@field reflectivity? number The share that the reflection image has in the colour.
---@field unlit? boolean Shows the albedo as it is.
---@field sheltered? boolean Stays dry, whatever the `wetness`.
---@field shadow_filter? "hard"|"bilinear"|"cubic"|"poisson"|"soft" For sun shadows, in place of the pipeline's.
---@field uv_scale? number|number[] How often the maps repeat.
---@field color_map? skyloom.Map A factor on `color`, with alpha.
---@field alpha_map? skyloom.Map A factor on the alpha (red).
---@field normal_map? skyloom.Map Tangent-space normals, with green up.
---@field normal_scale? number The strength of `normal_map`.
---@field metallic_roughness_map? skyloom.Map Factors on `roughness` (green) and `metallic` (blue).
---@field roughness_map? skyloom.Map A factor on `roughness` (red).
---@field metallic_map? skyloom.Map A factor on `metallic` (red).
---@field occlusion_map? skyloom.Map The share of ambient light that arrives (red).
---@field occlusion_strength? number The strength of `occlusion_map`.
---@field emissive_map? skyloom.Map A factor on `emissive`.
---@field surface? string A shader with `void surface(inout Surface s)`, run before lighting.
---@field displace? string A shader with `void displace(inout Vertex v)`, run for each vertex.

---@param default number
---@return table rule For a number from 0 to 1.
function common.share(default)
  return { type = "number", default = default, min = 0, max = 1 }
end

local FIELDS = {
  color = { type = "color|vec4", default = { 0.8, 0.8, 0.8 } },
  alpha = common.share(1),
  alpha_cutoff = { type = "number", default = 0.5, min = 0 },
  roughness = common.share(0.5),
  metallic = common.share(0),
  specular = { type = "number", default = 1, min = 0 },
  emissive = { type = "color", default = { 0, 0, 0 } },
  emissive_strength = { type = "number", default = 1, min = 0 },
  reflectivity = common.share(0),
  unlit = false,
  sheltered = false,
  shadow_filter = { one_of = { "hard", "bilinear", "cubic", "poisson", "soft" } },
  uv_scale = { type = "number|vec2", default = { 1, 1 } },
  normal_scale = 1.0,
  occlusion_strength = common.share(1),
  surface = { type = "shader" },
  displace = { type = "shader" },
}

-- Whether each map holds colours, which 8-bit files store as sRGB, or plain numbers.
local MAPS = {
  color_map = "color",
  emissive_map = "color",
  normal_map = "data",
  metallic_roughness_map = "data",
  roughness_map = "data",
  metallic_map = "data",
  occlusion_map = "data",
  alpha_map = "data",
}

---A model's schema: the common fields and its own. Each map comes with `NAME_uv` and `NAME_transform`.
---@param fields table<string, any> Rules, as for `sl.options`.
---@param maps? table<string, "color"|"data">
---@return table<string, any>
function common.with(fields, maps)
  local schema = {}
  for _, from in ipairs { MAPS, maps or {} } do
    for name, holds in pairs(from) do
      schema[name] = { type = "map", srgb = holds == "color" }
      schema[name .. "_uv"] = { type = "integer", min = 0, max = 1 }
      schema[name .. "_transform"] = { type = "list" }
    end
  end
  for _, from in ipairs { FIELDS, fields } do
    for name, rule in pairs(from) do schema[name] = rule end
  end
  return schema
end

return common
