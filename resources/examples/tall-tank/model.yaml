title: Haroun and Housner's tall storage tank, full of water

parameters:
  radius: 7.32 m
  height: 21.95 m
  thickness: 25.4 mm
  fill: 1
  sectors: 64
  # A rough bound on the second lateral mode, from the tank taken as a shear beam that carries its water.
  highest: 0.6 * sqrt(206.8 GPa * thickness / (1000 kg/m^3 * radius)) / (height * max(fill, 0.5)) / 1.35

materials:
  - { name: tank steel, youngsModulus: 206.8 GPa, poissonsRatio: 0.3, density: 7840 kg/m^3 }

tanks:
  - shape: { type: cylinder, radius: radius, height: height }
    wall: { material: tank steel, thickness: thickness }
    fill: fill
    surface: zeroPressure # The sloshing is far slower than the wall, and is left out.
    support: floor
    sectors: sectors
    elementSize: 2 * pi * radius / sectors

# The lateral modes, which an earthquake excites, lie among hundreds that have many waves round the wall.
modes: { to: highest }
results: { force: none, stress: none }

outputs:
  lateral1Hz: first(modes.frequency[modes.waves == 1])
  lateral2Hz: distinct(modes.frequency[modes.waves == 1])[2]
