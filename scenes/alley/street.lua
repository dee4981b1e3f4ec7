-- The buildings along the street.

local houses = require "houses"

-- A word is a floor, from the top down, and a letter a window: dark (.), dim (o) or bright (O).
-- D is a door, # bare wall.
houses.street(2.7)
houses.house { "o..O .O.. .D.o", from = { -3.7, 10 }, to = { -3.7, 1.2 }, color = "#6c483c" }
houses.house { ".o. o.O shop", from = { -3.7, 1.2 }, to = { -3.7, -5.4 }, color = "#7c4c3c" }
houses.house { ".O. o.o .oO oD.", from = { -3.6, -5.4 }, to = { -3.6, -13 }, color = "#938c7c", plaster = 0.6 }
houses.house { "O..o. .oO.. o.D.O", from = { -3.7, -13 }, to = { -3.7, -25 }, color = "#605048", escape = 1 }
houses.house { "O..o..O .O..oO. o.DO.Do", from = { -3.8, -25 }, to = { 0.5, -44 }, color = "#8a8478", plaster = 0.7 }
houses.house { "o..O o.o. #oD.", from = { 3.7, 0.6 }, to = { 3.7, 10 }, color = "#605048" }
houses.house { "..o o.. .O.", from = { 8.5, -6.5 }, to = { 8.5, 0.6 }, color = "#6c483c" }
houses.house { ".o O. o. .D", from = { 3.7, -6.5 }, to = { 8.5, -6.5 }, color = "#684c40", escape = 1 }
houses.house { "o.. .O. O.o Do.", from = { 3.7, -15 }, to = { 3.7, -6.7 }, color = "#684c40" }
houses.house { ".O.o o..O shop", from = { 3.8, -26 }, to = { 3.8, -15 }, color = "#7d8a88", plaster = 0.65 }
houses.house { ".o..O. O..o.o .Do..D", from = { 7, -44 }, to = { 3.8, -26 }, color = "#605048" }
houses.house { ".O. o.O .Do", from = { 3.7, 10 }, to = { -3.7, 10 }, color = "#938c7c", plaster = 0.6 }
houses.house { ".o o. ..", from = { 8.5, 0.55 }, to = { 3.75, 0.55 }, color = "#605048" }
houses.bridge { from = { -3.7, -21 }, to = { 3.8, -21 }, color = "#605048" }
houses.tower({ 4.6, 0, -68 }, 26)

return houses.objects
