-- A clear day with a few clouds.
return {
  -- A small falloff keeps the pale band close to the horizon.
  vertical = { zenith = "#1f6ccc", horizon = "#d5ecf7", falloff = 0.13, stops = { { at = 0.4, color = "#78b8ec" } } },
  -- With the sun high, the second gradient does little.
  axis = { solar = "#ffffff", side = "#eef4ff", antisolar = "#e6eeff" },
  -- The blue overhead tints the corona, so red and green are raised to bring it back to white.
  sun = { direction = { 0.55, 0.8, -0.5 }, size = 2, color = "#fff6e4", corona = { 9, 4, 1.2 }, falloff = 14 },
  horizon = { drop = 0.02, ground = 0.92 },
  clouds = { cover = 0.42, color = { 1.15, 1.12, 1.05 }, shade = "#a9bcd9", softness = 0.12 },
}
