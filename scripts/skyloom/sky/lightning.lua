-- When and where lightning strikes. It depends on the time alone, so a frame is the same however it is reached.

-- Each slot of time holds at most one strike, which starts with the slot.
local SLOT = 0.5

local function random(slot, stream)
  local bits = (slot * 4 + stream) * 0x9E3779B97F4A7C15 + 0x632BE59BD9B4E019
  bits = (bits ~ bits >> 31) * 0xBF58476D1CE4E5B9
  return ((bits ~ bits >> 29) * 0x94D049BB133111EB >> 40) / (1 << 24)
end

local lightning = {}

---@param storm skyloom.Lightning Checked options.
---@param time number
---@return number strength From 0 to 1.
---@return number[] direction Toward the top of the bolt.
---@return number shape A number that picks the bolt's shape.
function lightning.strike(storm, time)
  local slot = math.floor(time / SLOT)
  if random(slot, 0) >= storm.rate * SLOT then
    return 0, storm.direction, 0
  end
  local age = time / SLOT - slot
  local strength = (1 - age) ^ 2 * (0.7 + 0.3 * math.cos(age * 22))
  local angle = math.rad(storm.spread) * (2 * random(slot, 1) - 1)
  local x, y, z = table.unpack(storm.direction)
  local cosine, sine = math.cos(angle), math.sin(angle)
  return strength, { x * cosine + z * sine, y, z * cosine - x * sine }, 100 * random(slot, 2)
end

return lightning
