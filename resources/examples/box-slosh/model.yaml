title: Water sloshing in a rigid rectangular tank

parameters:
  length: 1 m
  depth: 0.5 m
  width: 0.2 * length
  divisions: 40 # along the length

tanks:
  - shape: { type: box, length: length, width: width, height: 1.5 * depth }
    wall: rigid
    level: depth
    gravity: 9.81 m/s^2
    elementSize: length / divisions

modes: { count: 6, normalise: max }

outputs:
  firstHz: modes.frequency[1]
  secondHz: modes.frequency[2]
  thirdHz: modes.frequency[3]
  firstMassShare: modes.shareX[1]
