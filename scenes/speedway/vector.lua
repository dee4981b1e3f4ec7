-- Lists of three numbers with + - and *, which the engine takes as they are.

local Vector = {}
Vector.__index = Vector

local function vector(x, y, z)
  return setmetatable({ x, y, z }, Vector)
end

function Vector.__add(a, b) return vector(a[1] + b[1], a[2] + b[2], a[3] + b[3]) end
function Vector.__sub(a, b) return vector(a[1] - b[1], a[2] - b[2], a[3] - b[3]) end
function Vector.__mul(a, factor) return vector(a[1] * factor, a[2] * factor, a[3] * factor) end
function Vector.dot(a, b) return a[1] * b[1] + a[2] * b[2] + a[3] * b[3] end
function Vector.length(a) return math.sqrt(a:dot(a)) end
function Vector.unit(a) return a * (1 / math.max(a:length(), 1e-12)) end
function Vector.mix(a, b, share) return a + (b - a) * share end

function Vector.cross(a, b)
  return vector(a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1])
end

return vector
