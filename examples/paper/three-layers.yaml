# The first experiment of Gao et al. (Tables 1 and 2): VTI over TTI over isotropic rock.
# As it stands this is Table 2's row with 50 + 30 functions. `npm run paper` runs every row.

model:
  spacing: 10
  size: {x: 6000, z: 6000}
  layers:
    - {c11: 20e9, c13: 8e9, c15: 0, c33: 16e9, c35: 0, c55: 4e9, rho: 1000}
    - {top: 2100, c11: 10.8125e9, c13: 4.1875e9, c15: -1.1908e9, c33: 15.8125e9, c35: -3.1393e9, c55: 5.6875e9, rho: 1000}
    - {top: 3900, c11: 24e9, c13: 8e9, c15: 0, c33: 24e9, c35: 0, c55: 8e9, rho: 1000}

boundaries: {top: free, bottom: free, left: free, right: free}   # no wave reaches them

wavelet: {ricker: 10, delay: 0.1}

shots:
  - {x: 3000, z: 3000, force: {angle: 60}}

record:
  duration: 0.7
  interval: 0.004
  snapshots: [0.7]

solver:
  method: dg-gmsfem
  element: standard
  coarseCells: 10
  basis: {type: II, interior: 50, boundary: 30, oversampling: 5}
  penalty: 2
  timeStep: 0.0005
  timeOrder: 2
