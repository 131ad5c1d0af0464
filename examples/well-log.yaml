# A vertical seismic profile through a well log, at the log's own sampling. Every sample is a flat bed, in cells
# that are eight times as wide as they are high. well-log.las is synthetic: put your own LAS or CSV in its place.
# SI units; x points right and z points down.

model:
  log: well-log.las               # finds DEPT, DT, DTS and RHOB, and their units
  spacing: {x: 2.5, z: 0.3048}    # z is the log's step
  size: {x: 400}                  # the log gives the top, 1000 m, and the height

boundaries: {top: absorbing}      # the rock goes on above the log

wavelet: {ricker: 20}

shots:
  - {x: 100, z: 1010, force: {x: 0, z: 1}}

receivers:                        # in a well 150 m away
  - {from: {x: 250, z: 1010}, to: {x: 250, z: 1240}, count: 47}

fibres:                           # and a fibre in the same well
  - {from: {x: 250, z: 1005}, to: {x: 250, z: 1245}, gauge: 10, spacing: 2.5, quantity: strain-rate}

record:
  duration: 0.3
  interval: 0.001
  fields: [velocity]
  snapshots: [0.14]
