-- The last blue of the evening, with rain clouds closing over the moon. Edit it and save.
return {
  vertical = { zenith = "#14284a", horizon = "#3f7396", falloff = 0.3 },
  sun = false,
  moon = {
    direction = { -0.02, 0.36, -1 },
    size = 1.6,
    color = { 0.03, 0.06, 0.11 },
    disk = { 2.2, 2.4, 2.4 },
    corona = { 6, 5, 4 },
    falloff = 11,
  },
  clouds = { cover = 0.62, color = "#6a90b4", shade = "#0c1626", softness = 0.16, scale = 2.4 },
}
