-- Where the bikes and the camera are at any time. Nothing here remembers a frame, so any frame can be rendered alone.

local sl = require "skyloom"
local bike = require "bike"
local circuit = require "circuit"
local vector = require "vector"

local race = {}
race.__index = race

local UP = vector(0, 1, 0)
local START = -1.27
-- `lead` is seconds ahead of the rider whom the camera follows, and `lane` metres left of the racing line.
local TEAMS = {
  { main = "#d8141c", trim = "#f4f1ea", suit = "#1a1b20", helmet = "#d8141c", lead = 0, lane = 0 },
  { main = "#1348c8", trim = "#d8f21e", suit = "#101c48", helmet = "#e3f52a", lead = 0.1, lane = -1.9 },
  { main = "#ff7410", trim = "#16204a", suit = "#f2f0ea", helmet = "#ff7410", lead = 0.26, lane = 2 },
  { main = "#3fc02c", trim = "#15171a", suit = "#23262a", helmet = "#3fc02c", lead = 0.5, lane = -1 },
  { main = "#f5c514", trim = "#15171a", suit = "#f5c514", helmet = "#15171a", lead = 0.8, lane = 0.6 },
  { main = "#18b6c4", trim = "#f4f1ea", suit = "#15171a", helmet = "#f4f1ea", lead = 1.2, lane = -0.4 },
}

local function ride(team, time)
  local place = circuit.after(START + time + team.lead * (1 + 0.2 * math.sin(0.3 * time + team.lane)))
  place.point = place.point + place.left * (place.line + team.lane * (1 + 0.15 * math.sin(0.5 * time + team.lead)))
  place.lean = math.atan(place.speed ^ 2 * place.bend / 9.81)
  return place
end

---The quaternion that leans, then pitches, then turns.
local function attitude(place)
  local yaw, pitch, roll = math.atan(place.forward[1], place.forward[3]) / 2, -place.slope / 2, -place.lean / 2
  local sy, sp, sr = math.sin(yaw), math.sin(pitch), math.sin(roll)
  local cy, cp, cr = math.cos(yaw), math.cos(pitch), math.cos(roll)
  return {
    cy * sp * cr + sy * cp * sr, sy * cp * cr - cy * sp * sr, cy * cp * sr - sy * sp * cr, cy * cp * cr + sy * sp * sr,
  }
end

---Puts the bikes in the scene. `blobs` and `tyres` are for the layered lighting and the rain.
function race.new(scene, low)
  local paint = scene:material {
    model = "layered", color = { 1, 1, 1 }, roughness = 0.15, specular_from_albedo = false, shininess = 90,
    specular = 3, rim = 0.5, occlusion = false, local_lights = not low,
    surface = "paint.glsl", displace = "rider.glsl",
  }
  local glow = scene:material { unlit = true, color = { 4, 4, 4 } }
  local lamps = sl.mesh.merge {
    { mesh = sl.mesh.box { size = { 0.07, 0.035, 0.02 } }, position = { 0, 0.985, -1.005 },
      color = { 1, 0.004, 0.004 } },
    { mesh = sl.mesh.box { size = { 0.15, 0.025, 0.04 } }, position = { 0, 0.745, 0.96 }, color = { 1, 0.95, 0.8 } },
  }
  local self = setmetatable({ bikes = {}, blobs = {}, tyres = {} }, race)
  for index, team in ipairs(TEAMS) do
    local body = scene:object {
      mesh = bike(team, low and (index <= 2 and 0.6 or 0.25) or index <= 3 and 1 or 0.6),
      low_mesh = bike(team, not low and index == 1 and 0.3 or 0.2),
      bounds = { { -0.8, 0, -1.1 }, { 0.8, 1.5, 1.1 } },
      material = paint,
      tags = { "mirror" },
    }
    self.bikes[index] = {
      body = body,
      lamps = scene:object { mesh = lamps, material = glow, tags = { "mirror", "no_shadow" } },
      beam = not low and scene:light {
        type = "spot", color = "#fff2d8", intensity = 60, range = 14, inner = 10, outer = 24,
      },
    }
    self.blobs[index] = (index == 1 or not low) and { object = body, size = { 1.5, 3 } } or nil
    self.tyres[index] = (index <= 4 or not low) and function(time)
      local place = ride(team, time)
      return place.point - place.forward * 0.85
    end or nil
  end
  return self
end

function race:move(time)
  for index, parts in ipairs(self.bikes) do
    local place = ride(TEAMS[index], time)
    -- A leaning tyre rolls onto its shoulder.
    local position, rotation = place.point + UP * (0.08 * (1 - math.cos(place.lean))), attitude(place)
    parts.body.position, parts.body.rotation = position, rotation
    parts.lamps.position, parts.lamps.rotation = position, rotation
    parts.body.data = { math.max(-1, math.min(1, place.lean / 0.7)), 0, 0, 0 }
    if parts.beam then
      parts.beam.position = position + place.forward * 1.1 + UP * 0.65 + place.left * (0.7 * math.sin(place.lean))
      parts.beam.direction = place.forward - UP * 0.12
    end
  end
end

-- Where the camera is and what it looks at: metres ahead of the first rider, to the left, and up.
local SHOTS = {
  chase = { from = { -4.7, 1.15, 1.35 }, at = { 5, 0.4, 0.6 } },
  side = { from = { 0.8, 4, 0.7 }, at = { 0.4, 0, 0.65 } },
  front = { from = { 3.4, 1.5, 0.6 }, at = { -0.5, 0, 0.7 } },
  high = { from = { -22, -4, 9 }, at = { 12, 0, 0 } },
}

---The camera's `position`, `target`, `up` and `velocity`, and the steepest `slope` near it in degrees.
function race.shot(name, time)
  local shot = SHOTS[name] or sl.fail "camera must be chase, side, front or high"
  local place = ride(TEAMS[1], time)
  local function from_rider(offset)
    local ground = circuit.at(place.distance + offset[1]).point[2] - place.point[2]
    return place.point + place.forward * offset[1] + place.left * offset[2] + UP * (ground + offset[3])
  end
  local slope = 0
  for ahead = -20, 20, 10 do slope = math.max(slope, math.abs(circuit.at(place.distance + ahead).slope)) end
  return {
    position = from_rider(shot.from),
    target = from_rider(shot.at),
    up = UP + place.left * (0.06 * place.lean),
    velocity = place.forward * (0.5 * place.speed),
    slope = math.deg(slope),
  }
end

return race
