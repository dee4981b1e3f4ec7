-- The back of a shower, with the evening sun coming in under it. Save this file to see a change.
return {
  vertical = { zenith = "#4f74ad", horizon = "#f3dfc4", falloff = 0.12 },
  axis = { solar = "#ffe2b4", side = "#b9c2d6", antisolar = "#b4bdd2" },
  sun = {
    direction = { -0.72, 0.3, -0.62 },
    size = 1.5,
    color = "#ffd9a6",
    intensity = 2.4,
    corona = { 3.2, 2.2, 1.1 },
    falloff = 7,
  },
  horizon = { drop = 0.02, ground = 0.7 },
  clouds = { cover = 0.56, color = "#fff0e0", shade = "#46506a", softness = 0.16, scale = 1.2 },
}
