title: Haroun and Housner's tall storage tank, full of water

parameters:
  radius: 7.32 m
  height: 21.95 m
  thickness: 25.4 mm
  fill: 1
  sectors: 64
  # The top of the range: somewhat above the second lateral mode, which scales as in a shear beam that carries the water.
  highest: 0.45 * sqrt(206.8 GPa * thickness / (1000 kg/m^3 * radius)) / (height * max(fill, 0.5) ^ 1.3)

materials:
  - { name: tank steel, youngsModulus: 206.8 GPa, poissonsRatio: 0.3, density: 7840 kg/m^3 }

tanks:
  - shape: { type: cylinder, radius: radius, height: height }
    wall: { material: tank steel, thickness: thickness }
    fill: fill
    surface: zeroPressure # The sloshing is far slower than the wall, and is left out.
    support: floor
    sectors: sectors
    elementSize: min(2 * pi * radius, 4.5 * height) / sectors # A squat tank needs rows as well as sectors.

# The lateral modes, which an earthquake excites, lie among hundreds that have many waves round the wall.
modes: { to: highest }
results: { force: none, stress: none }

outputs:
  lateral1Hz: first(modes.frequency[modes.waves == 1])
  lateral2Hz: distinct(modes.frequency[modes.waves == 1])[2]
