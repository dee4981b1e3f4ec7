-- A moonlit night.
return {
  vertical = { zenith = "#070d26", horizon = "#2b4470", falloff = 0.2 },
  -- The sun is far below, so its antisolar side is the one that shows.
  axis = { solar = "#b8c4e6", side = "#d8e0f5", antisolar = "#ffffff" },
  sun = { direction = { -0.3, -0.5, 1 }, corona = { 0, 0, 0 } },
  -- `color` is the moonlight, and `disk` the moon's face.
  moon = {
    direction = { 0.3, 0.3, -1 },
    size = 3,
    color = { 0.13, 0.19, 0.32 },
    disk = { 1, 1, 0.9 },
    corona = { 5, 4.5, 3.5 },
    falloff = 10,
    phase = 0.9,
  },
  stars = { brightness = 2, density = 0.6, galaxy = { 0.02, 0.022, 0.04 } },
  horizon = { drop = 0.02, ground = 0.85 },
}
