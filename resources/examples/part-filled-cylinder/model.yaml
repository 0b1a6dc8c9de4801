title: Mazúch's clamped steel cylinder, part-filled with water

parameters:
  radius: 77.25 mm
  height: 231 mm
  thickness: 1.5 mm
  fill: 0.697
  sectors: 96

materials:
  - { name: test steel, youngsModulus: 205 GPa, poissonsRatio: 0.3, density: 7800 kg/m^3 }

tanks:
  - shape: { type: cylinder, radius: radius, height: height }
    wall: { material: test steel, thickness: thickness }
    fill: fill
    surface: zeroPressure
    support: floor
    sectors: sectors
    elementSize: 3 * pi * radius / sectors

modes: { count: 16 }

outputs:
  twoWavesHz: first(modes.frequency[modes.waves == 2])
  threeWavesHz: first(modes.frequency[modes.waves == 3])
  fourWavesHz: first(modes.frequency[modes.waves == 4])
