-- glTF's metallic-roughness model, with its specular, clear coat and specular-glossiness extensions.

local common = require "skyloom.materials.common"

---@class skyloom.PbrMaterial: skyloom.CommonMaterial
---@field specular_color? skyloom.Color Tints what a non-metal reflects head on. With `glossiness`, it is that colour.
---@field specular_map? skyloom.Map A factor on `specular` (alpha).
---@field specular_color_map? skyloom.Map A factor on `specular_color`.
---@field workflow? "metallic_roughness"|"specular_glossiness" Which fields describe the highlights.
---@field glossiness? number One minus the roughness, in the specular-glossiness workflow.
---@field specular_glossiness_map? skyloom.Map Factors on `specular_color` (rgb) and `glossiness` (alpha).
---@field clearcoat? number The strength of a layer of varnish.
---@field clearcoat_roughness? number The roughness of the varnish.
---@field clearcoat_map? skyloom.Map A factor on `clearcoat` (red).
---@field clearcoat_roughness_map? skyloom.Map A factor on `clearcoat_roughness` (green).
---@field clearcoat_normal_map? skyloom.Map The normals of the varnish.
---@field clearcoat_normal_scale? number The strength of `clearcoat_normal_map`.
---@field highlight? "ggx"|"blinn_phong" The shape of highlights.
---@field shininess? number The Blinn-Phong exponent. Left out, it follows from `roughness`.

return {
  fields = common.with({
    specular_color = { type = "color", default = { 1, 1, 1 } },
    workflow = { one_of = { "metallic_roughness", "specular_glossiness" }, default = "metallic_roughness" },
    glossiness = common.share(1),
    clearcoat = common.share(0),
    clearcoat_roughness = common.share(0),
    clearcoat_normal_scale = 1.0,
    highlight = { one_of = { "ggx", "blinn_phong" }, default = "ggx" },
    shininess = { type = "number", above = 0 },
  }, {
    specular_map = "data",
    specular_color_map = "color",
    specular_glossiness_map = "color",
    clearcoat_map = "data",
    clearcoat_roughness_map = "data",
    clearcoat_normal_map = "data",
  }),
}
