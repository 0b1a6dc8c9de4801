source: MacNeal and Harder, Finite Elem. Anal. Des. 1 (1985) 3
cases:
  - outputs:
      sag: { value: 0.3024, tolerance: 0.02 }
