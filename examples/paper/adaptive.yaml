# The third experiment of Gao et al. (Table 4): part of Marmousi2, with more functions where the rock is slower.
# The paper does not give its crop, so this is a comparable one. Like the paper, it calls the cells 10 m whatever
# they were. With the absorbing layers it has 600 × 600 cells. `npm run paper` runs every row.
#
# The model is not included: ../marmousi2.yaml says whose it is and where to get it.

model:
  spacing: 10
  vp: ../marmousi2/vp.npy
  vs: ../marmousi2/vs.npy
  rho: ../marmousi2/rho.npy
  crop: {x: [16000, 21200], z: [1800, 7000]}

boundaries: {top: absorbing, bottom: absorbing, left: absorbing, right: absorbing}

wavelet: {ricker: 5, delay: 0.2}

shots:
  - {x: 18600, z: 3400, force: {angle: 60}, halfWidth: 5}

record:
  duration: 1.5
  interval: 0.01
  snapshots: [1.5]

solver:
  method: dg-gmsfem
  element: standard
  coarseCells: 20
  basis: {type: II, interior: [40, 110], boundary: [30, 60], oversampling: 5}
  penalty: 2
  damping: {type: rayleigh, frequencies: [2, 12], ratios: [1, 0.3], width: 400}
  timeStep: 0.0005
  timeOrder: 2
