-- The meshes that the facades share.

local sl = require "skyloom"
local parts = require "parts"
local box, rod, row, turned = parts.box, parts.rod, parts.row, parts.turned
local STOREY, STONE = parts.STOREY, parts.STONE

local BLOCK = sl.mesh.box { size = { 1, 1, 1 } }
local SILL_AND_LINTEL = sl.mesh.merge {
  { mesh = BLOCK, position = { 0, -0.89, 0 }, scale = { 1.3, 0.1, 0.26 } },
  { mesh = BLOCK, position = { 0, 0.95, 0 }, scale = { 1.35, 0.22, 0.1 } },
}
local SHUTTERS = sl.mesh.merge {
  box({ -0.79, 0, 0.06 }, { 0.48, 1.66, 0.04 }, parts.GREEN, { 0, 8, 0 }),
  box({ 0.79, 0, 0.09 }, { 0.48, 1.66, 0.04 }, parts.GREEN, { 0, -16, 0 }),
}
local COOLER = sl.mesh.merge {
  box({ 0, -0.62, 0.14 }, { 0.66, 0.44, 0.5 }, { 0.3, 0.3, 0.27 }),
  box({ 0, -0.62, 0.39 }, { 0.54, 0.32, 0.02 }),
}
local CHIMNEY = sl.mesh.merge {
  box({ 0, 0.7, 0 }, { 0.6, 1.6, 1.3 }),
  box({ 0, 1.5, 0 }, { 0.75, 0.14, 1.45 }),
  turned({ 0, 1.5, -0.35 }, 0.6, 0.14, 0.11, nil, 6),
  turned({ 0, 1.5, 0.3 }, 0.8, 0.14, 0.11, nil, 6),
  rod({ 0.9, 0, 0.5 }, { 0.9, 3.2, 0.5 }, 0.02),
  rod({ 0.9, 3, -0.1 }, { 0.9, 3, 1.1 }, 0.015),
  rod({ 0.9, 2.7, 0.1 }, { 0.9, 2.7, 0.9 }, 0.015),
}
local DRAINPIPE = sl.mesh.merge { turned({ 0, 0, 0 }, 1, 0.06, 0.06, { 0.05, 0.055, 0.06 }, 6) }

local DOOR = {
  box({ 0, 1.2, -0.08 }, { 1.06, 2.1, 0.06 }, { 0.1, 0.025, 0.02 }),
  box({ 0, 0.12, 0.1 }, { 1.5, 0.3, 0.6 }, STONE),
  box({ 0, 3, 0.15 }, { 1.6, 0.1, 0.55 }, STONE),
  box({ 0.4, 1.25, -0.02 }, { 0.04, 0.16, 0.06 }, { 0.5, 0.35, 0.1 }),
}
for _, x in ipairs { -1, 1 } do
  table.insert(DOOR, box({ 0.6 * x, 1.5, 0 }, { 0.16, 2.9, 0.14 }, STONE))
  table.insert(DOOR, box({ 0.23 * x, 1.7, -0.05 }, { 0.32, 0.8, 0.04 }, { 0.06, 0.015, 0.012 }))
  table.insert(DOOR, box({ 0.23 * x, 0.75, -0.05 }, { 0.32, 0.6, 0.04 }, { 0.06, 0.015, 0.012 }))
end

-- A fire escape: a landing for each floor, stairs between them, and a ladder down to the street.
local LANDING = {
  row({ box({ -1.7, 0.5, 1 }, { 0.022, 1, 0.022 }) }, 13, { 3.4 / 12, 0, 0 }),
  row({ box({ 0, 0, 0.1 }, { 3.4, 0.03, 0.12 }) }, 5, { 0, 0, 0.2 }),
  row(parts.path({}, { { -1.7, 0, 0 }, { -1.7, 0, 1 }, { 1.7, 0, 1 }, { 1.7, 0, 0 } }, 0.02), 3, { 0, 0.5, 0 }),
  row({ rod({ -1.6, -0.8, 0 }, { -1.6, 0, 0.95 }, 0.022) }, 2, { 3.2, 0, 0 }),
}
local STAIRS = {
  row({ box({ -1, STOREY / 11, 0.65 }, { 0.2, 0.025, 0.55 }) }, 10, { 0.21, STOREY / 11, 0 }),
  row({ rod({ -1.2, 0, 0.38 }, { 1.1, STOREY, 0.38 }, 0.026) }, 2, { 0, 0, 0.54 }),
  rod({ -1.2, 0.8, 0.92 }, { 1.1, STOREY + 0.8, 0.92 }, 0.026),
}
local LADDER = sl.mesh.merge {
  row({ rod({ 1.75, -1.5, 0.45 }, { 1.75, 1.3, 0.45 }, 0.018) }, 2, { 0, 0, 0.45 }),
  row({ box({ 1.75, -1.4, 0.675 }, { 0.025, 0.025, 0.45 }) }, 9, { 0, 0.3, 0 }),
}

return {
  block = BLOCK,
  door = sl.mesh.merge(DOOR),
  cooler = COOLER,
  chimney = CHIMNEY,
  drainpipe = DRAINPIPE,
  ladder = LADDER,
  sill = SILL_AND_LINTEL,
  shutters = SHUTTERS,
  landing = sl.mesh.merge(LANDING),
  stairs = sl.mesh.merge(STAIRS),
}
