-- Returns a function that makes a scene from random calls: mostly sensible tables, with some values, keys and handles
-- gone wrong. A call that fails is skipped, so what is left is whatever the API let through.

local sl = require "skyloom"

local function pick(list)
  return list[math.random(#list)]
end

local function one_of(...)
  local choices = { ... }
  return function() return pick(choices) end
end

local function list_of(item, least, most)
  return function()
    local list = {}
    for i = 1, math.random(least, most or least) do
      list[i] = item()
    end
    return list
  end
end

local function number() return pick { 0, 0.5, 1, 2, -1, math.random() * 8 } end
local count, flag, vec3 = one_of(1, 1, 2, 3, 4, 8), one_of(true, false), list_of(number, 3)
local format = one_of("rgba8", "rgba16f", "rgba16f", "r32f", "srgba8", "r32ui", "rg11b10f", "depth", "depth16")
local tags = list_of(one_of("a", "b"), 0, 2)

return function(seed, calls)
  math.randomseed(seed)
  local scene, graph = sl.scene(), sl.graph()
  local made = {
    image = { graph:image { persistent = true }, graph:image { persistent = true, format = "rgba8" } },
    buffer = { graph:buffer { size = 16, persistent = true } },
    mesh = { sl.mesh.box() },
  }
  local depth_image = graph:image { format = "depth", persistent = true }
  scene:object { mesh = made.mesh[1] }
  local all = { scene, graph, sl.graph().output, sl.scene():light() }

  local function some(kind)
    return function() return made[kind] and pick(made[kind]) end
  end

  local function wild(depth)
    local cyclic = {}
    cyclic[1], cyclic.x = cyclic, cyclic
    local values = {
      0, -1, 0.5, 1e-40, 1e9, 3e38, -1e300, 0 / 0, math.huge, math.maxinteger, math.mininteger, 2 ^ 32, true, false,
      "", "\0", "\255é", "#12", "#123456", ("x"):rep(5000), {}, cyclic, { [2] = 1 }, { [{}] = 1 }, print,
      coroutine.running(), pick(all), pick(all), setmetatable({}, { __index = error, __len = error }),
    }
    if depth > 0 and math.random(3) == 1 then
      return list_of(function() return math.random(2) == 1 and number() or wild(depth - 1) end, 1, 4)()
    end
    return pick(values)
  end

  -- Most choices must be ones that can work, or hardly any scene would reach the device.
  local image = some "image"
  local function target() return math.random(3) == 1 and graph.output or image() end
  local function depth() return math.random(5) == 1 and image() or depth_image end
  local function map() return math.random(3) == 1 and some "texture" () or image() end
  local function earlier(kind) return function() return some(kind)():previous() end end
  local function inputs()
    return { source = pick { map, earlier "image", earlier "image" }(), target = image(), Cells = some "buffer" () }
  end
  local function params() return { tint = vec3() } end
  local placement = { position = vec3, rotation = list_of(number, 3, 4), scale = number }
  local round = { radius = number, segments = one_of(3, 5, 16) }
  local common = { name = one_of("a", "b", "output"), when = one_of("always", "once", "changed"), rate = number,
    enabled = flag }
  local program = { view = some "view", defines = function() return { X = count() } end,
    includes = function() return { extra = "flat.frag" } end }
  local raster = { depth = depth, depth_write = flag, clear = vec3, keep = flag,
    clear_depth = flag, region = list_of(count, 4), depth_test = one_of("equal", "always"),
    blend = one_of("alpha", "add", "min") }
  local bound = { inputs = inputs, params = params, loose = one_of(true) }
  local shaded = { shader = one_of("flat.frag", "read.frag"), color = target }
  local rare = { resolve = image, depth_resolve = depth, vertices = count, indirect = some "buffer" }

  -- Each is the receiver, the function's name, the keys that are given always, sometimes and seldom.
  local kinds = {
    { scene, "camera", {}, { { position = vec3, target = vec3, up = vec3, fov = count, near = number, far = count,
      height = number } } },
    { scene, "light", {}, { { type = one_of("spot", "directional"), position = vec3, direction = vec3, color = vec3,
      intensity = number, range = number, inner = number, outer = number, radius = number, attenuation = vec3,
      ambient = number, shadows = flag, data = vec3 } } },
    { scene, "material", {}, { { color = vec3, roughness = number, color_map = map, two_sided = flag, params = params,
      alpha_mode = one_of("mask", "blend"), model = one_of("pbr", "layered"), inputs = inputs } } },
    { scene, "object", { { mesh = some "mesh" } }, { placement, { material = some "material", tags = tags,
      visible = flag, low_mesh = some "mesh", data = vec3, bounds = list_of(vec3, 2) } } },
    { scene, "model", { { path = one_of("flat.frag", "missing.glb") } }, { placement } },
    { sl.mesh, "box", {}, { { size = vec3 } } },
    { sl.mesh, "plane", {}, { { size = number, segments = count } } },
    { sl.mesh, pick { "sphere", "torus" }, {}, { round } },
    { sl.mesh, pick { "cylinder", "cone", "capsule" }, {}, { round, { height = number } } },
    { sl.mesh, "new", { { positions = list_of(vec3, 3) } }, { { normals = list_of(vec3, 3), uvs = list_of(number, 6),
      colors = list_of(vec3, 3), indices = list_of(count, 2, 3), topology = one_of("lines", "points") } } },
    { sl.mesh, "merge", { { function() return { some "mesh" (), scale = vec3() } end, some "mesh" } }, {} },
    { sl, "texture", { { size = count } }, { { format = format, mips = flag, srgb = flag,
      data = one_of(number, vec3, function() return wild(1) end, { 1, 1, 1, 1 }) } } },
    { graph, "image", { { persistent = one_of(true) } }, { { name = common.name, format = format, scale = number,
      size = list_of(count, 2, 3), type = one_of("cube", "3d"), layers = count, mips = count, samples = count } } },
    { graph, "buffer", { { size = one_of(4, 16, 64, 1000) } }, { { persistent = flag } } },
    { graph, "view", { { type = one_of("camera", "mirror", "cube", "lights", "sun", "fixed") } }, { { height = number,
      position = vec3, near = number, budget = count, cascades = count, direction = vec3 } } },
    { graph, "fullscreen", { bound, shaded }, { common, program, raster }, { rare } },
    { graph, "draw", { bound, shaded }, { common, program, raster, { tags = tags, exclude = tags,
      depth_clamp = flag, depth_bias = list_of(number, 2), cull = one_of("front", "none"), detail = one_of "low",
      where = function() return { two_sided = flag() } end } }, { rare } },
    { graph, "compute", { bound, { shader = one_of "write.comp" } }, { common, program,
      { threads = list_of(count, 1, 3), groups = count } } },
    { graph, "copy", { { source = earlier "image", target = pick { target, map } } },
      { common, { flip = one_of("x", "xy") } } },
    { graph, "copy", { { source = earlier "buffer", target = some "buffer" } }, { common } },
    { graph, "copy", { { mips = image } }, { common } },
  }

  local function keep(ok, handle)
    if ok and type(handle) == "userdata" then
      local kind = sl.type(handle)
      made[kind] = made[kind] or {}
      table.insert(made[kind], handle)
      table.insert(all, handle)
    end
    return ok
  end

  local fields, accepted = { { "tint", vec3 } }, 0
  local function create()
    local receiver, name, always, sometimes, seldom = table.unpack(pick(kinds))
    local options = {}
    for share, groups in pairs { [1] = always, [0.15] = sometimes, [0.03] = seldom } do
      for _, group in ipairs(groups) do
        for key, value in pairs(group) do
          if math.random() < share then
            options[key] = math.random(20) == 1 and wild(2) or value()
            fields[#fields + 1] = { key, value }
          end
        end
      end
    end
    options = math.random(25) == 1 and wild(2) or options
    if type(receiver) == "table" then
      return keep(pcall(receiver[name], options))
    end
    return keep(pcall(receiver[name], receiver, options))
  end

  local methods = { "remove", "rerun", "mip", "layer", "previous", "sampled", "get", "set", "sample", "edit", "range" }
  local function poke()
    local handle, key, value = pick(all), table.unpack(pick(fields))
    local function argument() return math.random(4) == 1 and wild(1) or count() - 1 end
    return keep(pcall(pick {
      function() handle[key] = value() end,
      function() handle[key] = wild(2) end,
      function() handle.params[key] = wild(2) end,
      function() return handle[key] end,
      function() return handle[pick(methods)](handle, argument(), argument(), argument(), argument(), argument()) end,
      function() return sl.options("random", wild(2), { a = wild(2), b = { type = "vec3|list", of = wild(1) } }) end,
    }))
  end

  graph:fullscreen { shader = "flat.frag", params = params(), color = graph.output }
  for _ = 1, calls do
    accepted = accepted + (pick { create, create, poke }() and 1 or 0)
  end
  pcall(graph.fullscreen, graph, { shader = "read.frag", inputs = { source = image() }, color = graph.output,
    blend = "add" })
  local function update()
    for _ = 1, calls // 2 do
      pick { create, poke, poke, poke }()
    end
  end
  return { scene = scene, graph = graph, update = update }, accepted
end
