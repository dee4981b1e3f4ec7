-- A racing bike and its rider as one mesh, facing +Z with its tyres on y = 0.
-- A colour's alpha is how glossy the part is. A vertex's uv is how far it follows the rider (shaders/rider.glsl).

local sl = require "skyloom"
local Shapes = require "shapes"
local vector = require "vector"

local function finish(color, gloss)
  local linear = sl.color(color)
  return { linear[1], linear[2], linear[3], gloss }
end

local RUBBER, CARBON, STEEL = finish("#1b1b1d", 0.35), finish("#222327", 0.6), finish("#a9adb5", 1)
local VISOR, GOLD, WHITE = finish("#0c1018", 1), finish("#c79a3c", 1), finish("#f2f2ee", 0.8)

---Calls `add` for the left and the right side, with a function that mirrors keys for that side.
local function both_sides(add)
  for _, side in ipairs { 1, -1 } do
    add(function(keys)
      for _, key in ipairs(keys) do key[1], key[7] = key[1] * side, (key[7] or 0) * side end
      return keys
    end)
  end
end

---How far round from the top a place on a tube is: 0 on top, 0.5 on either side, 1 underneath.
local function from_top(around)
  return 2 * math.abs((around + 0.25) % 1 - 0.5)
end

local function add_wheel(shapes, z, radius, width, rim)
  local centre, tread, steps = vector(0, radius, z), {}, shapes.detail > 0.5 and 10 or 4
  for step = 0, steps do
    local angle = math.rad(230) * (step / steps - 0.5)
    tread[step + 1] = { width * math.sin(angle), radius - 0.8 * width * (1 - math.cos(angle)) }
  end
  shapes:wheel(centre, tread, RUBBER)
  local edge, inner = -tread[1][1], tread[1][2]
  shapes:wheel(centre, { { -edge, inner - 0.018 }, { -edge, inner }, { edge, inner }, { edge, inner - 0.018 } }, rim)
  shapes:wheel(centre, { { -0.05, 0.001 }, { -0.015, inner }, { 0.015, inner }, { 0.05, 0.001 } }, CARBON)
  if shapes.detail > 0.5 then
    shapes:wheel(centre, { { -0.062, 0.09 }, { -0.06, 0.15 }, { 0.06, 0.15 }, { 0.062, 0.09 } }, STEEL)
  end
end

local function add_machine(shapes, main, trim)
  add_wheel(shapes, -0.7, 0.325, 0.105, trim)
  add_wheel(shapes, 0.72, 0.3, 0.068, trim)
  local function striped(_, around)
    local down = from_top(around)
    return down < 0.1 and WHITE or down < 0.2 and trim or down > 0.7 and CARBON or main
  end
  -- Fairing, belly, screen, tank, tail and mudguards.
  shapes:sweep({
    { 0, 0.5, -0.12, 0.15, 0.2 }, { 0, 0.53, 0.1, 0.22, 0.27 }, { 0, 0.61, 0.36, 0.245, 0.25 },
    { 0, 0.74, 0.62, 0.215, 0.145 }, { 0, 0.765, 0.84, 0.14, 0.095 }, { 0, 0.735, 0.97, 0.06, 0.04 },
  }, function(along, around)
    local down = from_top(around)
    return along < 0.2 and CARBON or along < 0.72 and down > 0.5 and down < 0.6 and WHITE
      or along < 0.72 and down > 0.6 and trim or main
  end, 0.3)
  shapes:sweep({
    { 0, 0.21, -0.3, 0.11, 0.05 }, { 0, 0.22, 0.05, 0.17, 0.1 }, { 0, 0.27, 0.32, 0.14, 0.12 },
  }, main, 0.4)
  shapes:sweep({ { 0, 0.95, 0.52, 0.14, 0.09 }, { 0, 0.91, 0.66, 0.125, 0.07 }, { 0, 0.84, 0.81, 0.07, 0.03 } }, VISOR)
  shapes:sweep({
    { 0, 0.78, -0.15, 0.11, 0.08 }, { 0, 0.85, 0.1, 0.17, 0.11 }, { 0, 0.83, 0.34, 0.13, 0.08 },
  }, striped, 0.3)
  shapes:sweep({
    { 0, 0.99, -0.98, 0.05, 0.03 }, { 0, 0.94, -0.77, 0.105, 0.06 }, { 0, 0.82, -0.52, 0.145, 0.075 },
    { 0, 0.72, -0.2, 0.13, 0.08 },
  }, striped, 0.4)
  shapes:sweep({ { 0, 0.57, 0.56, 0.06, 0.02 }, { 0, 0.625, 0.72, 0.08, 0.025 }, { 0, 0.57, 0.9, 0.05, 0.015 } }, main)
  shapes:sweep({
    { 0, 0.68, -0.68, 0.08, 0.015 }, { 0, 0.63, -0.48, 0.115, 0.025 }, { 0, 0.45, -0.3, 0.1, 0.04 },
  }, CARBON)
  -- The exhaust, whose open end is dark.
  shapes:sweep({
    { -0.2, 0.56, -0.82, 0.05, 0.06 }, { -0.2, 0.43, -0.55, 0.055, 0.065 }, { -0.15, 0.28, -0.25, 0.03, 0.03 },
  }, function(along) return along < 0.14 and VISOR or STEEL end)
  -- Swing arm, fork, handlebar and wing.
  both_sides(function(sided)
    shapes:sweep(sided { { 0.14, 0.325, -0.72, 0.018, 0.035 }, { 0.14, 0.43, -0.15, 0.03, 0.075 } }, STEEL, 0.6)
    if shapes.detail < 0.3 then return end
    shapes:sweep(sided { { 0.1, 0.3, 0.72, 0.026, 0.026 }, { 0.1, 0.8, 0.5, 0.03, 0.03 } }, GOLD)
    shapes:sweep(sided { { 0.1, 0.9, 0.52, 0.016, 0.016 }, { 0.37, 0.87, 0.46, 0.016, 0.016 } }, CARBON)
    shapes:sweep(sided { { 0.15, 0.7, 0.76, 0.08, 0.012 }, { 0.33, 0.69, 0.68, 0.055, 0.012 } }, CARBON)
  end)
end

local function add_rider(shapes, suit, main, trim, helmet)
  -- Back, hump and helmet.
  shapes:sweep({
    { 0, 0.96, -0.4, 0.17, 0.11, 0.7 }, { 0, 1.07, -0.24, 0.16, 0.12, 0.8 }, { 0, 1.16, -0.02, 0.19, 0.125, 1 },
    { 0, 1.19, 0.16, 0.215, 0.105, 1.15 },
  }, function(along, around)
    local down = from_top(around)
    -- A yoke that widens from the waist to the shoulders.
    local yoke = along < 0.28 and -1 or along < 0.5 and 0.2 or 0.4
    return down < yoke and main or down < yoke + 0.1 and trim or suit
  end, 0.15)
  shapes:sweep({
    { 0, 1.2, -0.17, 0.04, 0.03, 0.87 }, { 0, 1.28, 0, 0.075, 0.06, 1 }, { 0, 1.29, 0.13, 0.085, 0.06, 1.1 },
  }, function(_, around) return from_top(around) < 0.1 and trim or suit end)
  shapes:sweep({
    { 0, 1.345, 0.28, 0.112, 0.12, 1.3 }, { 0, 1.34, 0.335, 0.126, 0.138, 1.3 }, { 0, 1.32, 0.39, 0.11, 0.128, 1.3 },
  }, function(along, around)
    local down = from_top(around)
    return along > 0.6 and down > 0.3 and down < 0.6 and VISOR or (along < 0.15 or down > 0.7) and CARBON
      or down > 0.1 and down < 0.3 and WHITE or helmet
  end)
  both_sides(function(sided)
    shapes:sweep(sided {
      { 0.19, 1.19, 0.15, 0.075, 0.075, 1.15 }, { 0.29, 1.1, 0.17, 0.06, 0.062, 0.95, 0.1 },
      { 0.35, 1, 0.24, 0.056, 0.056, 0.7, 0.25 }, { 0.33, 0.94, 0.37, 0.043, 0.043, 0.3, 0.1 },
      { 0.29, 0.895, 0.48, 0.045, 0.04 },
    }, function(along, around)
      local outside = from_top(around) < 0.4
      return along < 0.28 and main or along > 0.74 and CARBON or outside and (along > 0.55 and main or trim) or suit
    end)
    shapes:sweep(sided {
      { 0.1, 0.95, -0.38, 0.095, 0.105, 0.7 }, { 0.2, 0.87, -0.18, 0.085, 0.095, 0.55, 0.5 },
      { 0.26, 0.76, 0.02, 0.065, 0.072, 0.35, 1 },
    }, function(along, around)
      local down = from_top(around)
      return along < 0.3 and suit or down < 0.3 and main or down < 0.4 and trim or suit
    end)
    shapes:sweep(sided {
      { 0.26, 0.75, 0.03, 0.062, 0.066, 0.35, 1 }, { 0.25, 0.63, -0.15, 0.058, 0.068, 0.2, 0.55 },
      { 0.225, 0.52, -0.32, 0.045, 0.05 },
    }, function(along) return along < 0.22 and trim or along < 0.6 and suit or main end)
    shapes:sweep(sided { { 0.225, 0.5, -0.35, 0.042, 0.05 }, { 0.245, 0.41, -0.18, 0.04, 0.028 } }, CARBON, 0.3)
  end)
end

---Little light reaches what faces down or in toward the frame.
local function darken_hollows(shapes)
  for index, position in ipairs(shapes.positions) do
    local outward = (position - vector(0, 0.55, 0.7 * position[3])):unit()
    local normal, color = shapes.normals[index], shapes.colors[index]
    local open = math.max(0.12, math.min(1, 0.55 + 0.4 * normal:dot(outward) + 0.25 * normal[2]))
    color[1], color[2], color[3], color[4] = color[1] * open, color[2] * open, color[3] * open, color[4] * open ^ 0.5
  end
end

---`team` has the colours `main`, `trim`, `suit` and `helmet`.
return function(team, detail)
  local shapes = Shapes.new(detail)
  add_machine(shapes, finish(team.main, 1), finish(team.trim, 1))
  add_rider(shapes, finish(team.suit, 0.6), finish(team.main, 0.6), finish(team.trim, 0.6), finish(team.helmet, 1))
  darken_hollows(shapes)
  return shapes:mesh()
end
