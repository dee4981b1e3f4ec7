-- The last blue of the evening, with rain clouds closing over the moon. Edit it and save.
return {
  vertical = { zenith = "#14284a", horizon = "#3f7396", falloff = 0.3 },
  sun = false,
  moon = {
    direction = { 0.13, 0.47, -1 },
    size = 1.6,
    color = { 0.03, 0.06, 0.11 },
    disk = { 2.2, 2.4, 2.4 },
    corona = { 6, 5, 4 },
    falloff = 11,
  },
  clouds = { cover = 0.55, color = "#6f93b3", shade = "#111d31", softness = 0.3, scale = 1.6 },
}
