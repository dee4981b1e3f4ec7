-- The scene for a model file given as SCENE: a framed camera and studio light, at the model's own scale.
-- Options come from --set: animation, camera and scene (a name or a number), sky, exposure and shadows.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local args = sl.args
-- On a surface that faces it. With the environment, that brings white close to the top of the display's range.
local KEY_LIGHT = 2.2
local POSES = 12
local FOV = 35
local MARGIN = 1.06
local TO_CAMERA = { 0.28, 0.24, 0.93 }

local BACKDROP = {
  vertical = { zenith = "#30343b", horizon = "#4b505a" },
  horizon = { drop = 1, ground = 1 },
  sun = false,
}
local STUDIO = {
  vertical = { zenith = { 0.75, 0.77, 0.8 }, horizon = { 0.36, 0.36, 0.36 }, falloff = 0.5 },
  axis = { solar = { 1.25, 1.22, 1.18 }, side = { 0.85, 0.85, 0.85 }, antisolar = { 1.1, 1.12, 1.18 } },
  horizon = { drop = 0.02, ground = 0.45 },
  sun = { direction = { -0.5, 0.5, 0.7 } },
}

if not args.model then sl.fail "the viewer needs a model: skyloom run FILE.glb" end
local scene = sl.scene()
local model = scene:model { path = args.model, scene = args.scene }

local function distance(a, b)
  return math.sqrt((a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2 + (a[3] - b[3]) ^ 2)
end

local function chosen_animations()
  local chosen = {}
  if args.animation == "all" then
    for number in ipairs(model.animations) do chosen[number] = number end
  elseif args.animation ~= false and args.animation ~= "none" then
    chosen[1] = args.animation or model.animations[1] and 1
  end
  return chosen
end

---The middle of all the poses that the model takes, and the radius of a sphere around them.
local function measure(animations)
  local min, max = { math.huge, math.huge, math.huge }, { -math.huge, -math.huge, -math.huge }
  local duration = 0
  for number, animation in ipairs(model.animations) do
    if #animations > 1 or animations[1] == number or animations[1] == animation.name then
      duration = math.max(duration, animation.duration)
    end
  end
  for pose = 0, duration > 0 and POSES or 0 do
    if animations[1] then model:seek(animations, duration * pose / POSES) end
    local low, high = model:bounds()
    for axis = 1, low and 3 or 0 do
      min[axis], max[axis] = math.min(min[axis], low[axis]), math.max(max[axis], high[axis])
    end
  end
  if min[1] > max[1] then
    sl.warn(args.model .. " has nothing to show")
    return { 0, 0, 0 }, 1
  end
  local center = { (min[1] + max[1]) / 2, (min[2] + max[2]) / 2, (min[3] + max[3]) / 2 }
  return center, math.max(distance(min, max) / 2, distance(center, { 0, 0, 0 }) * 1e-5, 1e-9)
end

---Exporters write lamps in physical units, thousands of times what a display shows. This keeps their proportions.
local function tame(lights, center, radius)
  local total = 0
  for _, light in ipairs(lights) do
    local reach = light.type == "directional" and 1 or math.max(distance(light.position, center), radius / 2)
    total = total + light.intensity * math.max(table.unpack(light.color)) / reach ^ 2
  end
  for _, light in ipairs(total > KEY_LIGHT and lights or {}) do
    light.intensity = light.intensity * KEY_LIGHT / total
  end
end

local animations = chosen_animations()
local center, radius = measure(animations)
if animations[1] then model:play(animations) end
tame(model:lights(), center, radius)

local away, position = MARGIN * radius / math.sin(math.rad(FOV / 2)), {}
for axis = 1, 3 do position[axis] = center[axis] + TO_CAMERA[axis] * away end
local framed = { position = position, target = center, fov = FOV, near = radius / 500 }
local camera = scene:camera(args.camera and model:camera(args.camera) or framed)

local sky = args.sky
if type(sky) == "string" and sky:find "%." then sky = { panorama = sky } end
if not sky then
  scene:light { type = "directional", direction = { 0.4, -0.65, -0.65 }, intensity = KEY_LIGHT, shadows = true }
end

local graph = sl.graph()
local shadows = { distance = distance(camera.position, center) + radius, cascades = 2, split = 0, size = 2048 }
pipeline.standard(graph, scene, {
  sky = sky or BACKDROP,
  environment = { sky = not sky and STUDIO or nil },
  sun_shadows = args.shadows ~= false and shadows,
  antialias = sl.device.cpu and sl.device.interactive and "fxaa" or "msaa",
  tonemap = "neutral",
  exposure = args.exposure,
})

return {
  scene = scene,
  graph = graph,
  -- A camera of the model's may be animated.
  update = args.camera and animations[1] and function() scene:camera(model:camera(args.camera)) end or nil,
}
