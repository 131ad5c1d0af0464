# Lamb's problem: a vertical line force just under the free surface of a half-space. The largest arrival is
# the Rayleigh wave. SI units; x points right and z points down.

model:
  spacing: 2.5
  origin: {x: -300, z: 0}
  size: {x: 1800, z: 600}
  vp: 3200
  vs: 1847.5
  rho: 2000

wavelet: {ricker: 10, delay: 0.15}

shots:
  - {x: 0, z: 50, force: {x: 0, z: 1}}   # 1 N/m, downwards

receivers:
  - {x: 700, z: 0}
  - {x: 1200, z: 0}

record:
  duration: 1.5
  interval: 0.0005
  snapshots: [0.6]
