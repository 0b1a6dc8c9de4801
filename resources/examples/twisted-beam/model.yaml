title: A cantilever strip twisted by 90°, with a force at its tip

parameters:
  length: 12
  width: 1.1
  thickness: 0.32
  divisions: 12 # along the length

mesh:
  patches:
    - name: strip
      divisions: [divisions, 2 * ceil(divisions / 12)]
      x: u * length
      y: width * (v - 0.5) * cos(u * 90 deg)
      z: width * (v - 0.5) * sin(u * 90 deg)

groups:
  - { name: tip, nearest: [length, 0, 0] }

materials:
  - { name: strip steel, youngsModulus: 29e6, poissonsRatio: 0.22 }

structure:
  shells:
    - { on: strip, material: strip steel, thickness: thickness }

supports:
  - { on: strip.u0, fix: all }

loads:
  - { set: in plane, type: force, on: strip.u1, value: [0, 0, 1], shared: true }
  - { set: out of plane, type: force, on: strip.u1, value: [0, 1, 0], shared: true }

cases:
  - { label: Along the tip's width, loads: in plane }
  - { label: Along the tip's thickness, loads: out of plane }

outputs:
  inPlaneDeflection: case1.displacement.z["tip"]
  outOfPlaneDeflection: case2.displacement.y["tip"]
