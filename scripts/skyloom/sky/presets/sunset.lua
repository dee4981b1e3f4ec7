-- A large sun about to touch the horizon.
return {
  -- A stop between gold and blue keeps their blend from turning grey.
  vertical = { zenith = "#34498f", horizon = "#ffc477", falloff = 0.2, stops = { { at = 0.4, color = "#e58f88" } } },
  -- This gradient makes the sunset: warm toward the sun, cool at the sides, rose behind.
  axis = { solar = "#ffe2b4", side = "#a9a8dc", antisolar = "#c9a0c4" },
  sun = {
    direction = { 0.3, 0.1, -1 },
    size = 4,
    color = { 1.7, 0.8, 0.34 },
    corona = { 1.5, 1.1, 0.5 },
    falloff = 9,
    disk = { 1, 0.8, 0.4 },
  },
  horizon = { drop = 0.02, ground = 0.85 },
  clouds = { cover = 0.42, color = { 1.3, 0.62, 0.4 }, shade = "#6b4f7d" },
}
