-- A warm afternoon. Save this file to see a change.
return {
  vertical = { zenith = "#4f8fdc", horizon = "#e6ecf0", falloff = 0.1 },
  axis = { solar = "#fff0d8", side = "#dfe6f5", antisolar = "#d2def5" },
  sun = { direction = { -0.68, 0.62, 0.4 }, size = 1.5, color = "#ffe7c4", intensity = 1.9 },
  horizon = { drop = 0.02, ground = 0.8 },
  clouds = { cover = 0.5, color = "#ffffff", shade = "#a5b2cc" },
}
