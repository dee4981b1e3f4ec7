-- A chain of `--set passes=N` full-screen passes, each reading the one before.

local sl = require "skyloom"

local graph = sl.graph()
local source = graph:image { name = "start", format = "rgba8" }
graph:fullscreen { name = "clear", shader = "chain.frag", defines = { FIRST = true }, color = source }
local passes = sl.args.passes or 16
for index = 1, passes do
  local target = index == passes and graph.output or graph:image { name = "link_" .. index, format = "rgba8" }
  graph:fullscreen { name = "step_" .. index, shader = "chain.frag", inputs = { source = source }, color = target }
  source = target
end

return { graph = graph }
