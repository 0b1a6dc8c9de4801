source: MacNeal and Harder, Finite Elem. Anal. Des. 1 (1985) 3
cases:
  - outputs:
      inPlaneDeflection: { value: 0.005424, tolerance: 0.02 }
      outOfPlaneDeflection: { value: 0.001754, tolerance: 0.02 }
