-- Roll the ball into the sparks with the arrow keys or WASD. Space jumps, and a click drops a spark.
-- Each spark caught lights a stud on the far wall. The game goes on through reloads, so tune it as you play.

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"

local PUSH, DRAG, JUMP, GRAVITY = 16, 1.6, 6, 16
local HALF_WIDTH, HALF_DEPTH, RADIUS, STUDS = 6, 3.5, 0.4, 23

local scene, graph = sl.scene(), sl.graph()
scene:camera { position = { 0, 10, 8 }, target = { 0, 0, 0.2 }, fov = 42 }

local slate = scene:material { color = "#7a8494", roughness = 0.4 }
local box, sphere = sl.mesh.box {}, sl.mesh.sphere { radius = 1 }
scene:object { mesh = sl.mesh.plane { size = { 2 * HALF_WIDTH, 2 * HALF_DEPTH } }, material = slate }
for side = -1, 1, 2 do
  local x, z = side * (HALF_WIDTH + 0.15), side * (HALF_DEPTH + 0.15)
  scene:object { mesh = box, material = slate, position = { x, 0.25, 0 }, scale = { 0.3, 0.5, 2 * HALF_DEPTH } }
  scene:object { mesh = box, material = slate, position = { 0, 0.25, z }, scale = { 2 * HALF_WIDTH + 0.6, 0.5, 0.3 } }
end
local ball = scene:object {
  mesh = sphere,
  scale = RADIUS,
  material = scene:material { color = "#f4f0e8", roughness = 0.2 },
}

local game = sl.state
game.position, game.velocity = game.position or { 0, RADIUS, 0 }, game.velocity or { 0, 0, 0 }
game.score = game.score or 0

local colors, glows, sparks, studs = { "#ff7a3c", "#3cc8ff", "#b4ff50", "#ff50b4" }, {}, {}, {}
for index, color in ipairs(colors) do glows[index] = scene:material { emissive = color, emissive_strength = 8 } end

local function add_spark(x, z)
  local hue, position = math.random(#colors), { x, 0.45, z }
  sparks[#sparks + 1] = {
    body = scene:object {
      mesh = sphere,
      scale = 0.12,
      material = glows[hue],
      position = position,
      tags = { "no_shadow" },
    },
    light = scene:light { position = position, color = colors[hue], intensity = 4, range = 4.5, shadows = #sparks < 6 },
  }
end

local function show_score()
  local lit = game.score % (STUDS + 1)
  while #studs > lit do table.remove(studs):remove() end
  while #studs < lit do
    local position = { #studs / 2 - 5.5, 0.55, -HALF_DEPTH - 0.15 }
    studs[#studs + 1] = scene:object { mesh = sphere, scale = 0.08, material = glows[1], position = position }
  end
end

local function held(arrow, letter)
  return (sl.input.down(arrow) or sl.input.down(letter)) and 1 or 0
end

local function roll(dt)
  local position, velocity = game.position, game.velocity
  local push = { held("right", "d") - held("left", "a"), 0, held("down", "s") - held("up", "w") }
  for axis, wall in pairs { [1] = HALF_WIDTH - RADIUS, [3] = HALF_DEPTH - RADIUS } do
    velocity[axis] = (velocity[axis] + PUSH * push[axis] * dt) * math.exp(-DRAG * dt)
    position[axis] = position[axis] + velocity[axis] * dt
    if math.abs(position[axis]) > wall then
      position[axis], velocity[axis] = position[axis] > 0 and wall or -wall, -0.7 * velocity[axis]
    end
  end
  if position[2] <= RADIUS then velocity[2] = sl.input.pressed "space" and JUMP or 0 end
  velocity[2] = velocity[2] - GRAVITY * dt
  position[2] = math.max(position[2] + velocity[2] * dt, RADIUS)
  ball.position = position
end

local function catch_sparks()
  for index = #sparks, 1, -1 do
    local spark, at = sparks[index], game.position
    local there = spark.body.position
    if (at[1] - there[1]) ^ 2 + (at[2] - there[2]) ^ 2 + (at[3] - there[3]) ^ 2 < (RADIUS + 0.2) ^ 2 then
      spark.body:remove()
      spark.light:remove()
      table.remove(sparks, index)
      game.score = game.score + 1
    end
  end
end

add_spark(3, 0)
pipeline.standard(graph, scene, {
  ambient = { 0.3, 0.34, 0.45 },
  shadows = true,
  bloom = true,
  antialias = "fxaa",
  tonemap = "aces",
})
sl.input.capture = true

return {
  scene = scene,
  graph = graph,
  update = function(_, dt)
    roll(math.min(dt, 0.1))
    catch_sparks()
    show_score()
    if sl.input.pressed "mouse1" then
      local mouse = sl.input.mouse
      add_spark(1.9 * HALF_WIDTH * (mouse[1] - 0.5), 1.9 * HALF_DEPTH * (mouse[2] - 0.5))
    end
    while #sparks < 5 do
      add_spark(1.8 * HALF_WIDTH * (math.random() - 0.5), 1.8 * HALF_DEPTH * (math.random() - 0.5))
    end
  end,
}
