-- A grey day.
return {
  vertical = { zenith = "#9aa3ae", horizon = "#c3c8cb", falloff = 0.15 },
  axis = { solar = "#ffffff", side = "#e4e8ee", antisolar = "#d9dee6" },
  -- A wide, weak sun stands for the bright patch of cloud, and casts very soft shadows.
  sun = { direction = { 0.3, 0.7, -1 }, size = 25, color = "#9a9893", corona = { 0.25, 0.24, 0.22 }, falloff = 3 },
  horizon = { drop = 0.02, ground = 0.92 },
  clouds = { cover = 0.9, color = "#cfd2d4", shade = "#7d8591", softness = 0.4 },
}
