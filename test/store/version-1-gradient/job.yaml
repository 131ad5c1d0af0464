model: {spacing: 5, size: {x: 60, z: 50}, vp: 3000, vs: 1800, rho: 2000}
boundaries: {top: free, bottom: free, left: free, right: free}
wavelet: {ricker: 30}
shots: [{from: {x: 20, z: 20}, to: {x: 40, z: 20}, count: 2, moment: {xx: 1, zz: 1}}]
receivers: [{x: 30, z: 40}]
record: {duration: 0.1, interval: 0.002, fields: [pressure]}
solver: {method: cg-fem}
