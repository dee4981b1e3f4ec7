-- The afterglow, with a young moon and the first stars.
return {
  vertical = { zenith = "#141d52", horizon = "#ff9a5e", falloff = 0.12, stops = { { at = 0.45, color = "#85548f" } } },
  axis = { solar = "#ffe6d2", side = "#7078b8", antisolar = "#5d5f9e" },
  -- The sun has set and casts no light, but its corona still reaches over the horizon.
  sun = { direction = { 0.3, -0.12, -1 }, size = 3, corona = { 1.6, 0.9, 0.3 }, falloff = 6 },
  -- `tilt` turns the crescent toward the sun.
  moon = { direction = { -0.3, 0.32, -1 }, size = 2, phase = 0.22, tilt = -35, corona = { 0.3, 0.3, 0.3 } },
  stars = { brightness = 0.7, density = 0.2 },
  horizon = { drop = 0.02, ground = 0.75 },
}
