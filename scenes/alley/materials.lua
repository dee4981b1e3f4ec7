-- The street's materials. All their textures are baked from the shaders in shaders/.

local sl = require "skyloom"
local bake = require "skyloom.bake"
local lettering = require "skyloom.lettering"

return function(scene, graph)
  local stains = bake.texture(graph, { name = "stains", shader = "stains.frag", format = "rgba8" })
  local function relief(name, depth)
    local color, heights = bake.texture(graph, { name = name, shader = name .. ".frag", format = { "rgba8", "r16f" } })
    return color, bake.normal(graph, { name = name .. "_normals", heights = heights, depth = depth })
  end
  local cobbles, cobble_normals = relief("cobbles", 0.014)
  local bricks, brick_normals = relief("bricks", 0.005)
  local defines = { NO_ANISOTROPY = sl.device.cpu }
  local function stained(material)
    material.color, material.inputs, material.defines = material.color or { 1, 1, 1 }, { stains = stains }, defines
    return scene:material(material)
  end

  local materials = {
    road = scene:material {
      surface = "road.glsl",
      color = { 0.13, 0.13, 0.13 },
      reflectivity = 1,
      params = { water = 0.36, hollow = { -0.9, 2.4 } },
      inputs = { stains = stains, cobbles = cobbles, cobble_normals = cobble_normals },
      defines = defines,
    },
    masonry = scene:material {
      surface = "masonry.glsl",
      inputs = { stains = stains, bricks = bricks, brick_normals = brick_normals },
      defines = defines,
    },
    paint = stained { surface = "paint.glsl" },
    flags = stained { surface = "flags.glsl", reflectivity = 1 },
    steam = stained {
      surface = "steam.glsl",
      displace = "billboard.glsl",
      color = { 0.36, 0.35, 0.38 },
      unlit = true,
      alpha_mode = "blend",
    },
    shop = scene:material { surface = "window.glsl", defines = { SHOP = true } },
    window = scene:material { surface = "window.glsl" },
  }

  function materials.glow(color, strength)
    return scene:material { unlit = true, color = { 0, 0, 0 }, emissive = color, emissive_strength = strength }
  end

  materials.dial = materials.glow("#ffd9a0", 2.2)

  ---A word in neon, across or down, inside a border. Also returns its height over its width.
  function materials.neon(text, color, down)
    local name, lines = text:lower(), {}
    for line in text:gmatch(down and "." or ".+") do table.insert(lines, { text = line, weight = 0.08 }) end
    -- In sixths of a letter's height.
    local w, h = 4 + 6 * #lines[1].text, 4 + 8 * #lines
    local map = bake.texture(graph, {
      name = name .. "_neon",
      shader = "neon.frag",
      size = { 8 * w, 8 * h },
      inputs = { letters = lettering.bake(graph, { name = name, lines = lines, size = { 8 * w, 88 } }) },
      params = { extent = { w, h }, rows = #lines, tint = color },
    })
    local material = materials.glow({ 1, 1, 1 }, 14)
    material.emissive_map = map
    return material, h / w
  end

  return materials
end
