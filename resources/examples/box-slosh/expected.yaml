source: Linear wave theory, ω² = g k tanh(k h) with k = nπ/L (Abramson, NASA SP-106, 1966)
cases:
  - outputs:
      firstHz: { value: 0.8462, tolerance: 0.005 }
      secondHz: { value: 1.2472, tolerance: 0.005 }
      thirdHz: { value: 1.5302, tolerance: 0.005 }
      firstMassShare: { value: 0.47327, tolerance: 0.005 } # 8 L tanh(πh/L) / (π³ h)
  - parameters: { length: 4, depth: 0.3 }
    outputs:
      firstHz: { value: 0.21249, tolerance: 0.005 }
