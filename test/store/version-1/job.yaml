model: {spacing: 5, size: {x: 20, z: 10}, vp: 9000, vs: 5000, rho: 2000}
boundaries: {top: free, bottom: free, left: free, right: free}
wavelet: {ricker: 50}
shots: [{x: 10, z: 5, force: {z: 1}}]
receivers: [{x: 10, z: 0}]
record: {duration: 0.06, interval: 0.0025}
solver: {coarseCells: 2, basis: {type: I, count: 6, oversampling: 1}}
