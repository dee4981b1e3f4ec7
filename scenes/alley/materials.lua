-- The street's materials. All their textures are baked from the shaders in shaders/.

local sl = require "skyloom"
local bake = require "skyloom.bake"

-- Letters as lines through the points of a grid that is 4 wide and 6 high: "xy xy ...", with commas between lines.
local LETTERS = {
  A = "06 02 10 30 42 46, 04 44",
  B = "03 33 44 45 36 06 00 30 41 42 33",
  E = "40 00 06 46, 03 33",
  H = "00 06, 40 46, 03 43",
  J = "40 45 36 16 05",
  L = "00 06 46",
  O = "10 30 41 45 36 16 05 01 10",
  R = "06 00 30 41 42 33 03, 23 46",
  T = "00 40, 20 26",
  Z = "00 40 06 46",
}

local function strokes_of(text, step)
  local strokes = {}
  for i = 0, #text - 1 do
    for line in LETTERS[text:sub(i + 1, i + 1)]:gmatch "[^,]+" do
      local last
      for x, y in line:gmatch "(%d)(%d)" do
        local point = { 3 + tonumber(x) + i * step[1], 3 + tonumber(y) + i * step[2] }
        if last then table.insert(strokes, { last[1], last[2], point[1], point[2] }) end
        last = point
      end
    end
  end
  return strokes
end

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

  ---A word in neon, across or down, inside a border. Also returns its height over its width.
  function materials.neon(text, color, down)
    local step = down and { 0, 8 } or { 6, 0 }
    local strokes = strokes_of(text, step)
    local w, h = 10 + step[1] * (#text - 1), 12 + step[2] * (#text - 1)
    local border = { { 1, 1 }, { w - 1, 1 }, { w - 1, h - 1 }, { 1, h - 1 }, { 1, 1 } }
    for i = 1, 4 do table.insert(strokes, { border[i][1], border[i][2], border[i + 1][1], border[i + 1][2] }) end
    local map = bake.texture(graph, {
      name = "neon_" .. text:lower(),
      shader = "neon.frag",
      size = { 8 * w, 8 * h },
      params = { strokes = strokes, count = #strokes, extent = { w, h }, tint = color, thickness = 0.26 },
    })
    local material = materials.glow({ 1, 1, 1 }, 9)
    material.emissive_map = map
    return material, h / w
  end

  return materials
end
