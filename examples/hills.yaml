# A land line over lossy hills, with water in the cracks of the bedrock.
# SI units; x points right and z points down, so a hill has a negative z.

model:
  spacing: 2.5                # metres: 480 × 200 cells
  origin: {x: 0, z: -100}     # above the highest hill
  size: {x: 1200, z: 500}
  surface: {file: hills.csv}  # x and elevation. All that is above it is empty
  qFrequency: 12              # the speeds below are those at this frequency
  layers:
    - {vp: 2400, vs: 1300, rho: 2050, qp: 50, qs: 30}
    - {top: {z: 110, dip: 2}, vp: 3600, vs: 2050, rho: 2400, qp: 150, qs: 90}
  cracks:
    - {count: 40, length: [15, 40], dip: 75, spread: 10, fill: water, region: {x: [300, 900], z: [170, 320]}}

wavelet: {ricker: 12}

shots:                        # a vibrator on the ground
  - {from: {x: 180}, to: {x: 1020}, count: 8, depth: 0, force: {z: 1}}

receivers:
  - {from: {x: 10}, to: {x: 1190}, count: 60, depth: 0}

record:
  duration: 1
  interval: 0.002
  fields: [velocity]
  snapshots: [0.35]
  formats: [segy]
