-- Lamps, signs, wires and railings.

local sl = require "skyloom"
local clutter = sl.cached "clutter"
local parts = require "parts"
local box, rod, row, turned, path = parts.box, parts.rod, parts.row, parts.turned, parts.path
local merge = sl.mesh.merge

-- A lamp's own housing would shadow half the street.
local HOUSING = { "no_shadow" }

local BULB = sl.mesh.sphere { radius = 0.04, segments = 6 }

return function(scene, materials)
  local props = {}

  local function painted(mesh, position, turn, tags)
    return scene:object {
      mesh = mesh, material = materials.paint, position = position, rotation = { 0, turn or 0, 0 }, tags = tags,
    }
  end

  ---One of the meshes of clutter.lua. What stands along the walls is left out of the puddles.
  function props.put(name, x, y, z, turn)
    return painted(clutter[name], { x, y, z }, turn, name ~= "walker" and { "no_reflection" } or nil)
  end

  ---A lantern around `light`: on a post, or with `turn` on a bracket from a wall (0 reaches toward +X).
  function props.lamp(light, turn)
    light.shadows = true
    painted(turn and clutter.bracket or clutter.post, light.position, turn, HOUSING)
    local glow = materials.glow(light.color, 14)
    scene:object { mesh = clutter.glass, material = glow, position = light.position, tags = HOUSING }
    return scene:light(light)
  end

  ---A lamp that hangs `drop` below `pivot`. Returns a function that swings it to an angle, in degrees.
  function props.pendant(pivot, drop, options)
    options.type, options.shadows = "spot", true
    options.inner = 0.6 * options.outer
    local light = scene:light(options)
    local shade = painted(merge {
      rod({ 0, 0, 0 }, { 0, 0.25 - drop, 0 }, 0.012),
      turned({ 0, 0.04 - drop, 0 }, 0.16, 0.36, 0.08, parts.GREEN, 14),
      turned({ 0, 0.2 - drop, 0 }, 0.14, 0.08, 0.05, parts.GREEN),
    }, pivot, 0, HOUSING)
    local bulb = scene:object {
      mesh = BULB, material = materials.glow(options.color, 40), scale = { 3.5, 2, 3.5 }, tags = HOUSING,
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
    local material, aspect = materials.neon(options[1], options.color, options.down)
    local x, y, z = table.unpack(options.position)
    local width, height, to_wall = options.width, options.width * aspect, x < 0 and -1 or 1
    painted(merge {
      box({ 0, 0, 0 }, { width + 0.08, height + 0.08, 0.16 }),
      box({ to_wall * width / 2, height * 0.4, 0 }, { 1.2, 0.04, 0.04 }),
      box({ to_wall * width / 2, -height * 0.4, 0 }, { 1.2, 0.04, 0.04 }),
    }, options.position)
    for side = 0, 1 do
      scene:object {
        mesh = parts.PANE, material = material, position = { x, y, z + 0.09 - 0.18 * side },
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
    painted(merge(path({}, points, 0.011, parts.BLACK)), nil, 0, HOUSING)
    for i = 1, bulbs or 0 do lights[i] = { mesh = BULB, position = at((i - 0.5) / bulbs) } end
    if bulbs then
      local glow = materials.glow("#ffa850", 16)
      scene:object { mesh = merge(lights), material = glow, position = { 0, -0.06, 0 }, tags = HOUSING }
    end
  end

  ---Spiked railings along Z, from `position` away from the camera.
  function props.railings(position, length)
    local function bar(width, height)
      local spike = turned({ 0, height, 0 }, 0.16, 0.9 * width, 0.002, nil, 4)
      return { box({ 0, height / 2, 0 }, { width, height, width }), spike }
    end
    local bars = math.floor(length / 0.2)
    painted(merge {
      row({ box({ 0, 0.2, -length / 2 }, { 0.03, 0.05, length }) }, 2, { 0, 1.25, 0 }),
      row(bar(0.04, 1.65), bars + 1, { 0, 0, -length / bars }),
      row(bar(0.09, 1.85), bars // 10 + 1, { 0, 0, -10 * length / bars }),
    }, position)
  end

  ---A manhole that steams.
  function props.steam(position)
    painted(clutter.manhole, position)
    scene:object {
      mesh = parts.PANE,
      material = materials.steam,
      position = { position[1], 1.6, position[3] },
      scale = { 2.4, 3.2, 2.4 },
      bounds = { { -0.5, -0.5, -0.5 }, { 0.5, 0.5, 0.5 } },
      tags = { "no_reflection" },
    }
  end

  return props
end
