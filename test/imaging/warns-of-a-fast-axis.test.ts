import t from 'tap';
import { PRODUCTS } from '../../lib/imaging/products.js';
import { jobFromObject } from '../../lib/job/load.js';

const rock = { vp: 3000, vs: 1700, rho: 2200 };

async function warningsFor(epsilon) {
  const job = await jobFromObject({
    model: { spacing: 5, size: { x: 50, z: 50 }, layers: [rock, { top: 20, ...rock, epsilon, delta: -0.1 }] },
    wavelet: { ricker: 10 },
    shots: [{ x: 20, z: 20, force: { z: 1 } }],
    receivers: [{ x: 30, z: 0 }],
    record: { duration: 0.3, interval: 0.004 },
  });
  return PRODUCTS.gradient(job).warnings;
}

t.strictSame(await warningsFor(0.1), []);
t.match(await warningsFor(-0.05), [/Where epsilon is negative/]);
