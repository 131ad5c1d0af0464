# A shot through Marmousi2, below the seabed. SI units; x points right and z points down.
#
# The model is not included. It is the AGL Elastic Marmousi model of Gary S. Martin, Robert Wiley and
# Kurt J. Marfurt (The Leading Edge 25, 156-166, 2006), © 2004 Allied Geophysical Laboratory, University of
# Houston, under CC BY 4.0. Get it from https://wiki.seg.org/wiki/AGL_Elastic_Marmousi and put it in a
# folder named marmousi2 beside this file.

model:
  spacing: 5
  # NumPy arrays [z, x] of 5 m cells, in m/s and kg/m³.
  vp: marmousi2/vp.npy
  vs: marmousi2/vs.npy
  rho: marmousi2/rho.npy
  # The published files are SEG-Y at 1.25 m. To use every fourth value of those, replace the three lines above:
  # vp: {file: marmousi2/MODEL_P-WAVE_VELOCITY_1.25m.segy, every: 4}
  # vs: {file: marmousi2/MODEL_S-WAVE_VELOCITY_1.25m.segy, every: 4}
  # rho: {file: marmousi2/MODEL_DENSITY_1.25m.segy, every: 4, unit: g/cm3}
  crop: {x: [8000, 12000], z: [475, 3500]}   # leaves out the water

wavelet: {ricker: 3}

shots:
  - {x: 10000, z: 600, force: {x: 0, z: 1}}

receivers:                                   # on the top of the crop, which is a free surface
  - {from: {x: 8000, z: 475}, to: {x: 12000, z: 475}, count: 201}

record:
  duration: 4
  interval: 0.004
  snapshots: [2]
