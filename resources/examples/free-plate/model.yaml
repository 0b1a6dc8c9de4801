title: A free, thin, square plate

parameters:
  side: 10 m
  thickness: 50 mm
  divisions: 32

mesh:
  patches:
    - { name: plate, divisions: [divisions, divisions], x: u * side, y: v * side }

materials:
  - { name: plate steel, youngsModulus: 200 GPa, poissonsRatio: 0.3, density: 8000 kg/m^3 }

structure:
  shells:
    - { on: plate, material: plate steel, thickness: thickness }

# The first six are the motions of a rigid body.
modes: { count: 12 }

outputs:
  mode7Hz: modes.frequency[7]
  mode8Hz: modes.frequency[8]
  mode9Hz: modes.frequency[9]
  mode10Hz: modes.frequency[10]
