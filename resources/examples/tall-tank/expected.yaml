source: A Ritz solution (Sanders shell, Bessel-series liquid) of the tank of Haroun and Housner, J. Eng. Mech. Div. 107 (1981) 783
cases:
  - outputs:
      lateral1Hz: { value: 5.30, tolerance: 0.02 }
      lateral2Hz: { value: 15.51, tolerance: 0.02 }
