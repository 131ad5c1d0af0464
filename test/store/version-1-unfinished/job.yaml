model: {spacing: 25, size: {x: 300, z: 150}, vp: 3000, vs: 1800, rho: 2000}
wavelet: {ricker: 10}
shots: [{from: {x: 75, z: 50}, to: {x: 225, z: 50}, count: 4, force: {z: 1}}]
receivers: [{x: 150, z: 0}]
record: {duration: 0.3, interval: 0.01}
solver: {coarseCells: 6, basis: {count: 12}}
