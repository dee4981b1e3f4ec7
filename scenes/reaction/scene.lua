-- A compute simulation with history: two chemicals react and spread (the Gray-Scott model). The mouse paints.

local sl = require "skyloom"

local graph = sl.graph()
local STEPS = 12
local rules = { feed = 0.0545, kill = 0.062, brush = { 0, 0, 0 } }

local function dish()
  return graph:image { size = { 256, 144 }, format = "rg32f" }
end

-- Each frame starts from where the last one ended. The images in between are transient, and share memory.
local last = dish()
local before = last:previous()
for step = 1, STEPS do
  local after = step == STEPS and last or dish()
  graph:compute {
    name = "react " .. step,
    shader = "react.comp",
    inputs = { before = before, after = after },
    params = rules,
  }
  before = after
end

graph:fullscreen {
  name = "show",
  shader = "show.frag",
  inputs = { dish = last },
  params = { ground = "#0b1f33", coral = "#ff8a5c" },
  color = graph.output,
}

sl.input.capture = true

return {
  graph = graph,
  update = function()
    rules.brush = { sl.input.mouse[1], sl.input.mouse[2], sl.input.down "mouse1" and 4 or 0 }
  end,
}
