title: Water sloshing in a rigid, half-filled sphere

parameters:
  radius: 60 in
  divisions: 24 # along a radius

tanks:
  - shape: { type: sphere, radius: radius }
    wall: rigid
    fill: 50 %
    elementSize: radius / divisions
    sectors: 3 * divisions

modes: { count: 12, normalise: max }

# Modes with one wave round the tank are lateral, and come in equal pairs. Those with none are axial.
outputs:
  lateral1Hz: first(modes.frequency[modes.waves == 1])
  axial1Hz: first(modes.frequency[modes.waves == 0])
  lateral2Hz: distinct(modes.frequency[modes.waves == 1])[2]
  volume: sum(liquid.volume)
