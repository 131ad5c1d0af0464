# A job to start from. It runs as it is; the lines that are commented out show what else it can say.
# SI units and degrees. x points right and z points down. Paths are relative to this file.

model:
  spacing: 2                      # a cell's side in metres, or {x: 2, z: 0.5}
  size: {x: 1200, z: 800}         # metres; remove it when a file gives the shape
  vp: 3000
  vs: 1750
  rho: 2200
  # Each of those may be a file instead:
  # vp: vp.sgy                    # SEG-Y, SU and RSF have a trace for each x; .npy and .npz are [z, x]
  # vs: {file: vs.bin, shape: {x: 600, z: 400}, fastest: z, unit: km/s}
  # Anisotropy, as numbers or files:
  # epsilon: 0.2
  # delta: 0.1
  # tilt: 30                      # leans the symmetry axis from +z towards +x
  # Attenuation, also in any layer or box:
  # qp: 80
  # qs: 50
  # qFrequency: 12                # the speeds given are those at this frequency
  # In any cell, vs: 0 is a fluid and rho: 0 is empty.
  layers:                         # each covers the rock below its top
    - {top: {z: 450, amplitude: 30, wavelength: 900}, vp: 4000, vs: 2300, rho: 2450}
  # heterogeneity: [{correlation: {x: 100, z: 20}, strength: 0.05, seed: 1}]
  # cracks: [{count: 100, length: [15, 40], dip: 70, spread: 10, stiffness: 0.01, seed: 1}]
  # boxes: [{region: {x: [500, 700], z: [500, 560]}, scale: {vp: 0.95}}]
  # surface: {z: 30, amplitude: 25, wavelength: 600}   # hills, or {file: dem.csv}; give points a `depth` in place of z
  # crop: {x: [100, 1100], z: [0, 700]}
  # refine: 2                     # splits each cell 2 × 2

boundaries: {top: free, bottom: absorbing, left: absorbing, right: absorbing}

wavelet: {ricker: 12}             # Hz; or {file: wavelet.csv}, with columns of time and amplitude

shots:
  - {x: 600, z: 40, force: {x: 0, z: 1}}            # N/m, downwards
  # - {x: 600, z: 40, moment: {xx: 1, zz: 1}}       # an explosion
  # - {from: {x: 200, z: 40}, to: {x: 1000, z: 40}, count: 17, force: {z: 1}}
  # - {file: shots.csv, force: {z: 1}}              # columns x and z

receivers:
  - {from: {x: 100, z: 0}, to: {x: 1100, z: 0}, count: 101}
  # - {from: {x: -100, z: 0}, to: {x: 100, z: 0}, count: 21, moveWithShot: true}   # x is an offset
  # - {file: receivers.csv}

# fibres:
#   - {from: {x: 800, z: 0}, to: {x: 800, z: 700}, gauge: 10, spacing: 5, quantity: strain-rate}

record:
  duration: 0.9                   # seconds
  interval: 0.002
  fields: [displacement]          # also velocity, acceleration, pressure, strain
  snapshots: [0.35]
  formats: [npy]                  # also segy, su, vtk

solver:
  method: auto                    # the quicker of dg-gmsfem and cg-fem, which solves on the model's own cells
  tolerance: 0.01                 # the relative error aimed at, against cg-fem on the same cells
  # verify: false                 # dg-gmsfem then skips measuring that error on one shot
