-- A world that circles close to a red giant, with a small blue sun and two moons.
return {
  vertical = { zenith = "#0f3b4a", horizon = "#ffb38a", falloff = 0.3, stops = { { at = 0.35, color = "#a8507e" } } },
  axis = { solar = "#ffd0b0", side = "#8fc7c4", antisolar = "#7fa0d8" },
  -- A sun this wide casts shadows that are nearly all penumbra.
  sun = {
    direction = { 0.3, 0.14, -1 },
    size = 17,
    color = { 1.6, 0.62, 0.36 },
    corona = { 1.1, 0.6, 0.25 },
    falloff = 6,
    disk = { 0.7, 0.2, 0.04 },
  },
  -- Each further sun or moon casts its own light and its own shadows.
  suns = {
    { direction = { -0.6, 0.42, -1 }, size = 0.8, color = { 0.15, 0.35, 0.5 }, corona = { 2, 4, 5 }, falloff = 25,
      disk = { 2, 3, 4 } },
  },
  moons = {
    { direction = { -0.33, 0.25, -1 }, size = 4, phase = 0.35, tilt = -10, disk = "#ffc9a8", corona = { 0, 0, 0 },
      intensity = 0 },
    { direction = { -0.16, 0.4, -1 }, size = 1.3, phase = 0.35, tilt = -30, disk = "#c9f0e0", corona = { 0, 0, 0 },
      intensity = 0 },
  },
  stars = { brightness = 0.6, density = 0.3 },
  -- A small planet has a low horizon.
  horizon = { drop = 0.05, ground = 0.8 },
}
