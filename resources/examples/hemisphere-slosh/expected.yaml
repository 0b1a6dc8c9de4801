source: Potential theory for a hemisphere, ω²R/g = 1.560, 3.746 and 5.277 (as tabulated in the HYDRO 4 user's manual, 2009)
cases:
  - outputs:
      lateral1Hz: { value: 0.504, tolerance: 0.005 }
      axial1Hz: { value: 0.782, tolerance: 0.01 }
      lateral2Hz: { value: 0.928, tolerance: 0.015 }
      volume: { value: 7.413333102, tolerance: 0.00000001 } # 2πR³/3
