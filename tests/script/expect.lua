-- Assertions for the tests' scripts. Each fails at the line that called it.

local expect = {}

local function show(value)
  if type(value) ~= "table" then
    return tostring(value)
  end
  local items = {}
  for key, item in pairs(value) do
    items[#items + 1] = key .. " = " .. show(item)
  end
  return "{ " .. table.concat(items, ", ") .. " }"
end

local function same(a, b, tolerance)
  if type(a) == "number" and type(b) == "number" then
    return math.abs(a - b) <= tolerance
  elseif type(a) ~= "table" or type(b) ~= "table" then
    return a == b
  end
  for _, keys in ipairs { a, b } do
    for key in pairs(keys) do
      if not same(a[key], b[key], tolerance) then
        return false
      end
    end
  end
  return true
end

function expect.same(actual, wanted, tolerance)
  if not same(actual, wanted, tolerance or 1e-5) then
    error("got " .. show(actual) .. ", wanted " .. show(wanted), 2)
  end
end

function expect.error(text, action, ...)
  local ok, message = pcall(action, ...)
  if ok or not message:find(text, 1, true) then
    error("wanted an error with <" .. text .. ">, got " .. (ok and "none" or message), 2)
  end
end

return expect
