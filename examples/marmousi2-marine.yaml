# A towed-streamer survey over all of Marmousi2, with its sea. SI units; x points right and z points down.
# `gmsfem check` says what it will cost, and `gmsfem run --shots 32` runs one shot.
#
# The model is not included. It is the AGL Elastic Marmousi model of Gary S. Martin, Robert Wiley and
# Kurt J. Marfurt (The Leading Edge 25, 156-166, 2006), © 2004 Allied Geophysical Laboratory, University of
# Houston, under CC BY 4.0. Get it from https://wiki.seg.org/wiki/AGL_Elastic_Marmousi and put it in a
# folder named marmousi2 beside this file.

model:
  spacing: 5                  # metres: 3400 × 700 cells. Those with vs = 0 are the sea
  # NumPy arrays [z, x], in m/s and kg/m³.
  vp: marmousi2/vp.npy
  vs: marmousi2/vs.npy
  rho: marmousi2/rho.npy
  # The published files are SEG-Y at 1.25 m. To use every fourth value of those, replace the three lines above:
  # vp: {file: marmousi2/MODEL_P-WAVE_VELOCITY_1.25m.segy, every: 4}
  # vs: {file: marmousi2/MODEL_S-WAVE_VELOCITY_1.25m.segy, every: 4}
  # rho: {file: marmousi2/MODEL_DENSITY_1.25m.segy, every: 4, unit: g/cm3}

wavelet: {ricker: 3}

shots:                        # an air gun, fired every 200 m
  - {from: {x: 4200}, to: {x: 16800}, count: 64, depth: 10, moment: {xx: 1, zz: 1}}

receivers:                    # 4 km of hydrophones, towed behind it
  - {from: {x: -4100}, to: {x: -100}, count: 161, depth: 15, moveWithShot: true}

record:
  duration: 6
  interval: 0.004
  fields: [pressure]
  formats: [segy]
