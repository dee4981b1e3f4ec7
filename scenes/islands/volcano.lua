-- A volcano that builds its cone, and the smoke above it.

local RADIUS, GROWTH, SECONDS = 230, 140, 60
local STEPS_A_SECOND = 5

local volcano = { position = { -430, -420 } }
volcano.params = { vent = { volcano.position[1], 0, volcano.position[2] } }

-- Hollow flanks with a crater on top.
local function cone(share)
  return (1 - share) ^ 1.6 - 0.36 * math.max(1 - (share / 0.17) ^ 2, 0)
end

-- A pass for the pipeline's `before_tonemap`.
function volcano.smoke(color, frame)
  frame.graph:draw(frame:lit(frame.main, {
    name = "smoke",
    vertex = "smoke.vert",
    shader = "smoke.frag",
    params = { volcano = volcano.params },
    inputs = { scene_depth = frame.main.depth },
    defines = { MULTISAMPLED = frame.main.samples > 1 },
    vertices = 4,
    instances = 48,
    topology = "strip",
    cull = "none",
    blend = "premultiplied",
    color = color,
  }))
end

-- Returns a function to call with the time.
function volcano.grow(land)
  local raised = 0
  return function(time)
    local stepped = math.floor(time * STEPS_A_SECOND) / STEPS_A_SECOND
    local height = GROWTH * math.min(0.4 + 0.6 * stepped / SECONDS, 1)
    land:raise { position = volcano.position, radius = RADIUS, amount = height - raised, shape = cone }
    raised = height
    volcano.params.vent[2] = land:height_at(volcano.position[1], volcano.position[2])
  end
end

return volcano
