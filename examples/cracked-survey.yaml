# The benchmark: 64 shots over a densely cracked rock of 2048 × 1024 cells.
# SI units; x points right and z points down.

model:
  spacing: 2.5
  size: {x: 5120, z: 2560}
  vp: 4900
  vs: 2830
  rho: 2500
  cracks:
    # One cell wide, dipping 63° ± 17°, with 1% of the host's stiffness.
    - {count: 4800, length: [12, 38], dip: 63, spread: 17, width: 1, stiffness: 0.01, seed: 1}

wavelet: {ricker: 10}

shots:
  - {from: {x: 355, z: 100}, to: {x: 4765, z: 100}, count: 64, force: {x: 0, z: 1}}

receivers:
  - {from: {x: 60, z: 0}, to: {x: 5060, z: 0}, count: 201}

record:
  duration: 2
  interval: 0.004
