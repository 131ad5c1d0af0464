# A cracked reservoir in an anticline, under tilted shale. The model is generated, so no files are needed.
# SI units; x points right and z points down.

model:
  spacing: 2.5                # metres: 600 × 400 cells
  size: {x: 1500, z: 1000}
  layers:                     # from the top down
    - {vp: 3000, vs: 1700, rho: 2200}
    # Shale, whose symmetry axis leans 20° towards +x.
    - top: {z: 200, dip: 3, amplitude: 15, wavelength: 900}
      vp: 3400
      vs: 1850
      rho: 2350
      epsilon: 0.2
      delta: 0.08
      tilt: 20
    # The reservoir. Its top and base are smooth curves through points.
    - top: [{x: 0, z: 600}, {x: 350, z: 530}, {x: 750, z: 450}, {x: 1150, z: 540}, {x: 1500, z: 620}]
      vp: 4200
      vs: 2400
      rho: 2450
    - top: [{x: 0, z: 860}, {x: 750, z: 770}, {x: 1500, z: 880}]
      vp: 4800
      vs: 2750
      rho: 2600
  heterogeneity:              # speeds vary by about 3%
    - {correlation: {x: 120, z: 20}, strength: 0.03, seed: 1}
  cracks:                     # one cell wide, with 2% of the rock's stiffness
    - count: 140
      length: [15, 40]
      dip: 70
      spread: 12
      stiffness: 0.02
      region: {x: [350, 1150], z: [540, 770]}
      seed: 2

boundaries: {top: free, bottom: absorbing, left: absorbing, right: absorbing}

wavelet: {ricker: 15}         # Hz

shots:                        # buried explosions, 1 N·m/m each
  - {from: {x: 450, z: 130}, to: {x: 1050, z: 130}, count: 3, moment: {xx: 1, zz: 1}}

receivers:
  - {from: {x: 0, z: 0}, to: {x: 1500, z: 0}, count: 151}

record:
  duration: 0.8
  interval: 0.002
  fields: [displacement]      # also velocity, acceleration, pressure, strain
  snapshots: [0.3]
