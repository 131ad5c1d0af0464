# The second experiment of Gao et al. (Table 3): curved anisotropic layers with random heterogeneity.
# The paper does not give its model, so this is a comparable one, with the speeds of its first experiment.
# As it stands this is the row with 40 + 30 functions. `npm run paper` runs every row.

model:
  spacing: 10
  size: {x: 6000, z: 6000}
  layers:
    - {vp: 3600, vs: 2000, rho: 1000, epsilon: 0.12, delta: 0.05}
    - {top: {z: 1700, amplitude: 220, wavelength: 4200}, vp: 3900, vs: 2200, rho: 1000, epsilon: 0.2, delta: 0.1, tilt: 30}
    - {top: {z: 2600, amplitude: 180, wavelength: 3100, phase: 70}, vp: 3700, vs: 2100, rho: 1000, epsilon: 0.25, delta: 0.05, tilt: -40}
    - {top: {z: 3500, amplitude: 250, wavelength: 5000, phase: 200}, vp: 4300, vs: 2500, rho: 1000, epsilon: 0.15, delta: 0.12, tilt: 60}
    - {top: {z: 4500, amplitude: 200, wavelength: 3600, phase: 300}, vp: 4900, vs: 2830, rho: 1000}
  heterogeneity:
    - {correlation: {x: 80, z: 40}, strength: 0.06, seed: 1}

boundaries: {top: free, bottom: free, left: free, right: free}

wavelet: {ricker: 10, delay: 0.1}

shots:
  - {x: 3000, z: 3000, force: {angle: 60}, halfWidth: 5}

record:
  duration: 0.825
  interval: 0.005
  snapshots: [0.825]

solver:
  method: dg-gmsfem
  element: standard
  coarseCells: 10
  basis: {type: II, interior: 40, boundary: 30, oversampling: 5}
  penalty: 2
  timeStep: 0.0005
  timeOrder: 2
