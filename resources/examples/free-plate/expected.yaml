source: Test FV12 of The Standard NAFEMS Benchmarks, revision 3 (1990)
cases:
  - outputs:
      mode7Hz: { value: 1.622, tolerance: 0.02 }
      mode8Hz: { value: 2.360, tolerance: 0.02 }
      mode9Hz: { value: 2.922, tolerance: 0.02 }
      mode10Hz: { value: 4.190, tolerance: 0.02 }
