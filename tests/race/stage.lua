-- Goes before the script of each test.
-- luacheck: no unused

local sl = require "skyloom"
local pipeline = require "skyloom.pipeline"
local scene, graph, args = sl.scene(), sl.graph(), sl.args

local function box(material, position, size, tags)
  return scene:object { mesh = sl.mesh.box { size = size }, material = material, position = position, tags = tags }
end

local function plane(material, position, size)
  return scene:object { mesh = sl.mesh.plane { size = size }, material = material, position = position }
end

local function glowing(color)
  return scene:material { color = color, unlit = true }
end

local function texel(...)
  return sl.texture { size = { 1, 1 }, format = "rgba32f", data = { ... } }:sampled { filter = "nearest" }
end

-- Looks straight down, with +X to the right and +Z toward the bottom.
local function from_above(x, z, height)
  return scene:camera { position = { x, 10, z }, target = { x, 0, z }, up = { 0, 0, -1 }, height = height }
end

local function even_sky(color)
  return { vertical = { zenith = color, horizon = color }, horizon = { ground = 1 }, sun = false }
end

local function finish(options)
  options.tonemap, options.dither = "none", false
  return pipeline.standard(graph, scene, options)
end
