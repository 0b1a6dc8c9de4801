title: The Scordelis-Lo roof under its own weight (a quarter)

parameters:
  radius: 25
  length: 50
  thickness: 0.25
  weight: 90 # per area
  divisions: 16

mesh:
  patches:
    - name: roof
      divisions: [divisions, divisions]
      x: u * length / 2
      y: radius * sin(v * 40 deg)
      z: radius * cos(v * 40 deg)

groups:
  - { name: middle of the free edge, nearest: [0, radius, 0] }

materials:
  - { name: concrete, youngsModulus: 4.32e8, poissonsRatio: 0, density: weight / thickness }

structure:
  shells:
    - { on: roof, material: concrete, thickness: thickness }

supports:
  - { on: roof.u1, fix: [y, z] } # The diaphragm.
  - { on: roof.u0, fix: [x, ry, rz] } # Symmetry at mid-span,
  - { on: roof.v0, fix: [y, rx, rz] } # and along the crown.

loads:
  - { type: gravity, value: [0, 0, -1] }

outputs:
  sag: -displacement.z["middle of the free edge"]
