-- Lamps, signs, wires and clutter.

local sl = require "skyloom"
local parts = require "parts"
local box, ball, rod, turned, path = parts.box, parts.ball, parts.rod, parts.turned, parts.path
local merge = sl.mesh.merge

-- A lamp's own housing would shadow half the street.
local HOUSING = { "no_shadow" }

-- Lamps are built around their light.
local GLASS = merge { turned({ 0, -0.2, 0 }, 0.38, 0.1, 0.19, nil, 6) }
local function lantern(list)
  table.insert(list, turned({ 0, 0.18, 0 }, 0.16, 0.27, 0.07, nil, 6))
  table.insert(list, turned({ 0, 0.34, 0 }, 0.18, 0.05, 0.005, nil, 6))
  table.insert(list, turned({ 0, -0.3, 0 }, 0.1, 0.04, 0.12, nil, 6))
  for i = 1, 6 do
    local x, z = math.cos(i * math.pi / 3), math.sin(i * math.pi / 3)
    table.insert(list, rod({ 0.11 * x, -0.2, 0.11 * z }, { 0.2 * x, 0.18, 0.2 * z }, 0.011))
  end
  return merge(list)
end
local POST = lantern {
  turned({ 0, -2.5, 0 }, 2.2, 0.055, 0.035),
  turned({ 0, -2.6, 0 }, 0.12, 0.12, 0.06),
  turned({ 0, -3.5, 0 }, 0.9, 0.13, 0.085),
  rod({ -0.3, -0.5, 0 }, { 0.3, -0.5, 0 }, 0.016),
}
local BRACKET = lantern(path(
  { rod({ 0, -0.32, 0 }, { -0.9, -0.32, 0 }, 0.02) },
  { { -0.1, -0.32, 0 }, { -0.45, -0.42, 0 }, { -0.72, -0.65, 0 }, { -0.85, -1, 0 } }, 0.015))

local function crate(x, y, z, size, turn)
  local list = { box({ 0, 0.5, 0 }, { 0.92, 0.98, 0.92 }, { 0.03, 0.02, 0.01 }) }
  for i = 0, 3 do table.insert(list, box({ 0, 0.125 + i * 0.25, 0 }, { 0.96, 0.21, 0.96 }, parts.WOOD)) end
  for i = 0, 3 do
    table.insert(list, box({ (i % 2 - 0.5) * 0.9, 0.5, (i // 2 - 0.5) * 0.9 }, { 0.12, 1, 0.12 }, parts.WOOD))
  end
  return { mesh = merge(list), position = { x, y, z }, scale = size, rotation = { 0, turn, 0 } }
end

local function bicycle()
  local wheel, red = sl.mesh.torus { radius = 0.33, thickness = 0.02, segments = 16 }, { 0.3, 0.03, 0.02 }
  local rear, crank, seat, head = { -0.52, 0.35, 0 }, { -0.08, 0.3, 0 }, { -0.24, 0.85, 0 }, { 0.36, 0.85, 0 }
  local list = path({}, { seat, rear, crank, seat, head, crank }, 0.016, red)
  path(list, { { 0.52, 0.35, 0 }, { 0.32, 1.03, 0 } }, 0.016, red)
  path(list, { { 0.18, 1.03, -0.26 }, { 0.33, 1.03, -0.15 }, { 0.33, 1.03, 0.15 }, { 0.18, 1.03, 0.26 } }, 0.012)
  table.insert(list, ball({ -0.26, 0.93, 0 }, { 0.28, 0.08, 0.15 }))
  for _, x in ipairs { -0.52, 0.52 } do
    table.insert(list, { mesh = wheel, position = { x, 0.35, 0 }, rotation = { 90, 0, 0 }, color = parts.IRON })
    for i = 1, 5 do table.insert(list, box({ x, 0.35, 0 }, { 0.005, 0.64, 0.005 }, parts.ZINC, { 0, 0, 36 * i })) end
  end
  return list
end

local function bistro_table()
  local list = {
    turned({ 0, 0, 0 }, 0.06, 0.22, 0.03), turned({ 0, 0, 0 }, 0.72, 0.025, 0.025),
    turned({ 0, 0.72, 0 }, 0.03, 0.33, 0.33, parts.ZINC, 14),
    turned({ 0.08, 0.75, 0 }, 0.18, 0.04, 0.04, parts.GREEN), turned({ 0.08, 0.93, 0 }, 0.12, 0.03, 0.012, parts.GREEN),
  }
  for side = -1, 1, 2 do
    local back, front = 0.85 * side, 0.48 * side
    table.insert(list, turned({ 0, 0.44, 0.65 * side }, 0.03, 0.21, 0.21, parts.WOOD))
    path(list, { { -0.18, 0, back }, { -0.17, 0.8, back }, { -0.08, 0.9, back }, { 0.08, 0.9, back },
      { 0.17, 0.8, back }, { 0.18, 0, back } }, 0.013)
    path(list, { { -0.18, 0, front }, { -0.14, 0.44, front }, { 0.14, 0.44, front }, { 0.18, 0, front } }, 0.013)
    path(list, { { -0.17, 0.68, back }, { 0.17, 0.68, back } }, 0.02)
  end
  return list
end

local BLACK, COAT = { 0.008, 0.008, 0.01 }, { 0.03, 0.028, 0.03 }
local CLUTTER = {
  bicycle = merge(bicycle()),
  table = merge(bistro_table()),
  crates = merge { crate(0, 0, 0, 0.62, 4), crate(0.05, 0, 0.7, 0.55, -12), crate(0.02, 0.62, 0.15, 0.5, 25) },
  barrel = merge {
    turned({ 0, 0, 0 }, 0.3, 0.27, 0.33, parts.WOOD, 12), turned({ 0, 0.3, 0 }, 0.3, 0.33, 0.33, parts.WOOD, 12),
    turned({ 0, 0.6, 0 }, 0.3, 0.33, 0.27, parts.WOOD, 12),
    turned({ 0, 0.26, 0 }, 0.05, 0.335, 0.34, nil, 12), turned({ 0, 0.6, 0 }, 0.05, 0.34, 0.335, nil, 12),
  },
  bin = merge {
    turned({ 0, 0, 0 }, 0.75, 0.23, 0.28, parts.ZINC, 12), turned({ 0, 0.75, 0 }, 0.04, 0.3, 0.3, parts.ZINC, 12),
    turned({ 0, 0.79, 0 }, 0.07, 0.29, 0.06, parts.ZINC, 12), turned({ 0, 0.5, 0 }, 0.03, 0.275, 0.275, parts.ZINC, 12),
    box({ 0, 0.88, 0 }, { 0.14, 0.03, 0.03 }),
  },
  bags = merge {
    ball({ 0, 0.22, 0 }, { 0.58, 0.52, 0.5 }, BLACK, { 10, 0, 20 }), turned({ -0.06, 0.44, 0 }, 0.14, 0.02, 0.07, BLACK, 5),
    ball({ -0.2, 0.16, 0.42 }, { 0.5, 0.38, 0.6 }, BLACK, { 0, 30, -15 }),
  },
  bollard = merge { turned({ 0, 0, 0 }, 0.75, 0.085, 0.055), turned({ 0, 0.62, 0 }, 0.04, 0.08, 0.08), ball({ 0, 0.8, 0 }, 0.15) },
  cat = merge(path({
    ball({ 0, 0.11, 0 }, { 0.24, 0.24, 0.2 }, BLACK), ball({ 0.04, 0.21, 0 }, { 0.15, 0.26, 0.14 }, BLACK),
    ball({ 0.06, 0.36, 0 }, { 0.13, 0.11, 0.12 }, BLACK),
    turned({ 0.025, 0.39, 0 }, 0.07, 0.025, 0.002, BLACK, 4), turned({ 0.095, 0.39, 0 }, 0.07, 0.025, 0.002, BLACK, 4),
  }, { { -0.1, 0.03, 0 }, { -0.22, 0.03, 0 }, { -0.29, 0.1, 0 }, { -0.28, 0.2, 0 } }, 0.014, BLACK)),
  walker = merge {
    rod({ -0.09, 0, 0.18 }, { -0.08, 0.7, 0 }, 0.06, BLACK), rod({ 0.08, 0.05, -0.2 }, { 0.08, 0.7, 0 }, 0.06, BLACK),
    turned({ 0, 0.5, 0 }, 0.6, 0.28, 0.18, COAT), turned({ 0, 1.1, 0 }, 0.32, 0.18, 0.22, COAT),
    ball({ 0, 1.42, 0 }, { 0.5, 0.22, 0.3 }, COAT), ball({ 0, 1.63, 0 }, { 0.19, 0.24, 0.2 }, COAT),
    rod({ -0.23, 1.4, 0 }, { -0.3, 0.85, 0.05 }, 0.05, COAT), rod({ 0.22, 1.4, 0 }, { 0.3, 1.12, -0.1 }, 0.05, COAT),
    rod({ 0.26, 1.1, -0.1 }, { 0.1, 2.2, 0 }, 0.01),
    turned({ 0.12, 1.84, 0 }, 0.16, 0.6, 0.42, { 0.5, 0.02, 0.02 }, 8),
    turned({ 0.12, 2, 0 }, 0.11, 0.42, 0.02, { 0.5, 0.02, 0.02 }, 8),
  },
}

local BULB = sl.mesh.sphere { radius = 0.04, segments = 6 }

return function(scene, materials, pane)
  local props = {}

  local function painted(mesh, position, turn, tags)
    return scene:object {
      mesh = mesh, material = materials.paint, position = position, rotation = { 0, turn or 0, 0 }, tags = tags,
    }
  end

  ---One of the meshes in CLUTTER.
  function props.put(name, position, turn)
    return painted(CLUTTER[name], position, turn)
  end

  ---A lantern around `light`: on a post, or with `turn` on a bracket from a wall (0 reaches toward +X).
  function props.lamp(light, turn)
    light.shadows = true
    painted(turn and BRACKET or POST, light.position, turn, HOUSING)
    scene:object { mesh = GLASS, material = materials.glow(light.color, 14), position = light.position, tags = HOUSING }
    return scene:light(light)
  end

  ---A lamp that hangs `drop` below `pivot`. Returns a function that swings it to an angle, in degrees.
  function props.pendant(pivot, drop, options)
    options.type, options.shadows = "spot", true
    local light = scene:light(options)
    local shade = painted(merge {
      rod({ 0, 0, 0 }, { 0, 0.25 - drop, 0 }, 0.012),
      turned({ 0, 0.04 - drop, 0 }, 0.16, 0.36, 0.08, parts.GREEN, 14),
      turned({ 0, 0.2 - drop, 0 }, 0.14, 0.08, 0.05, parts.GREEN),
    }, pivot, 0, HOUSING)
    local bulb = scene:object {
      mesh = merge { ball({ 0, 0, 0 }, { 0.26, 0.18, 0.26 }) }, material = materials.glow(options.color, 40), tags = HOUSING,
    }
    return function(angle)
      local x, y = math.sin(math.rad(angle)), -math.cos(math.rad(angle))
      local position = { pivot[1] + x * drop, pivot[2] + y * drop, pivot[3] }
      shade.rotation, bulb.position = { 0, 0, angle }, position
      light.position, light.direction = position, { x, y, 0 }
    end
  end

  ---A neon sign that stands out from the nearest wall, and the light that it casts.
  function props.sign(options)
    local material, aspect = materials.neon(options.text, options.color, options.down)
    local x, y, z = table.unpack(options.position)
    local width, height, to_wall = options.width, options.width * aspect, x < 0 and -1 or 1
    painted(merge {
      box({ 0, 0, 0 }, { width + 0.08, height + 0.08, 0.16 }),
      box({ to_wall * width / 2, height * 0.4, 0 }, { 1.2, 0.04, 0.04 }),
      box({ to_wall * width / 2, -height * 0.4, 0 }, { 1.2, 0.04, 0.04 }),
    }, options.position)
    for side = 0, 1 do
      scene:object {
        mesh = pane, material = material, position = { x, y, z + 0.09 - 0.18 * side },
        rotation = { 0, 180 * side, 0 }, scale = { width, height, 1 },
      }
    end
    scene:light {
      position = { x - 0.2 * to_wall, y, z + 0.4 }, color = options.color, intensity = options.intensity,
      range = 7, radius = 0.6, attenuation = { 0.6, 0, 1 },
    }
  end

  ---A wire that sags between two points, with `bulbs` along it if a number is given.
  function props.wire(from, to, sag, bulbs)
    local function at(t)
      local point = {}
      for axis = 1, 3 do point[axis] = from[axis] + (to[axis] - from[axis]) * t end
      point[2] = point[2] - sag * 4 * t * (1 - t)
      return point
    end
    local points, lights = {}, {}
    for i = 0, 10 do points[i + 1] = at(i / 10) end
    painted(merge(path({}, points, 0.011, BLACK)), nil, 0, HOUSING)
    for i = 1, bulbs or 0 do lights[i] = { mesh = BULB, position = at((i - 0.5) / bulbs) } end
    if bulbs then
      scene:object { mesh = merge(lights), material = materials.glow("#ffb866", 14), position = { 0, -0.06, 0 }, tags = HOUSING }
    end
  end

  ---Spiked railings along Z, from `position` away from the camera.
  function props.railings(position, length)
    local list, bars = {}, math.floor(length / 0.2)
    for _, y in ipairs { 0.2, 1.45 } do table.insert(list, box({ 0, y, -length / 2 }, { 0.03, 0.05, length })) end
    for i = 0, bars do
      local z, post = -i * length / bars, i % 10 == 0
      local width, height = post and 0.09 or 0.04, post and 1.85 or 1.65
      table.insert(list, box({ 0, height / 2, z }, { width, height, width }))
      table.insert(list, turned({ 0, height, z }, 0.16, width * 0.9, 0.002, nil, 4))
    end
    painted(merge(list), position)
  end

  return props
end
