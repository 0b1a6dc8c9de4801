source: A Ritz solution (Sanders shell, Bessel-series liquid) of the cylinder of Mazúch and others, J. Sound Vib. 193 (1996) 669
cases:
  - outputs:
      twoWavesHz: { value: 669.1, tolerance: 0.02 }
      threeWavesHz: { value: 540.1, tolerance: 0.02 }
      fourWavesHz: { value: 799.8, tolerance: 0.02 }
  - parameters: { fill: 1 }
    outputs:
      twoWavesHz: { value: 477.1, tolerance: 0.02 }
      threeWavesHz: { value: 395.8, tolerance: 0.02 }
      fourWavesHz: { value: 624.5, tolerance: 0.02 }
  - parameters: { fill: 0 }
    outputs:
      twoWavesHz: { value: 814.7, tolerance: 0.02 }
      threeWavesHz: { value: 633.8, tolerance: 0.02 }
      fourWavesHz: { value: 947.7, tolerance: 0.02 }
