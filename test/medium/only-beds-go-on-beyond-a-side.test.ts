import t from 'tap';
import { extract } from '../../lib/fine/domain.js';
import { jobFromObject } from '../../lib/job/load.js';
import { makePlan } from '../../lib/solver/plan.js';

const soft = (x, z) => ({ region: { x, z }, scale: { vp: 0.1, vs: 0.1 } });

/** The model's soft cells, and those on the outermost left column, right column and bottom row of its domain. */
async function softCells(model, damping) {
  const { problem } = await jobFromObject({
    model: { spacing: 2, size: { x: 600, z: 400 }, vp: 3000, vs: 1700, rho: 2000, ...model },
    wavelet: { ricker: 10 },
    shots: [{ x: 9, z: 9, force: { z: 1 } }],
    receivers: [{ x: 20, z: 0 }],
    record: { duration: 1, interval: 0.004 },
    solver: { damping },
  });
  const { domain } = makePlan(problem);
  const { nx, nz } = domain;
  const count = ({ c55 }) => c55.filter((value) => value < 1e9).length;
  const edges = [
    { x0: 0, z0: 0, nx: 1, nz },
    { x0: nx - 1, z0: 0, nx: 1, nz },
    { x0: 0, z0: nz - 1, nx, nz: 1 },
  ];
  return [count(problem.medium), ...edges.map((edge) => count(extract(domain, edge)))];
}

for (const damping of ['ladder', 'sponge']) {
  t.test(damping, async (t) => {
    t.same(
      await softCells({ boxes: [soft([598, 600], [398, 400])] }, damping),
      [1, 0, 0, 0],
      'a cell in a corner',
    );
    t.same(
      await softCells({ boxes: [soft([0, 60], [100, 102])] }, damping),
      [30, 0, 0, 0],
      'a crack across a side',
    );
    t.same(
      await softCells({ boxes: [soft([200, 260], [398, 400])] }, damping),
      [30, 0, 0, 0],
      'a crack along one',
    );
    t.same(
      await softCells({ boxes: [soft([0, 600], [100, 102])] }, damping),
      [300, 1, 1, 0],
      'a bed one cell thick',
    );
    t.same(
      await softCells({ boxes: [soft([0, 400], [100, 104])] }, damping),
      [400, 2, 0, 0],
      'a bed that pinches out',
    );
    for (const seed of [1, 2, 3]) {
      const cracks = [{ count: 150, length: [12, 38], dip: 63, spread: 17, width: 1, stiffness: 0.01, seed }];
      const [inside, ...outside] = await softCells({ cracks }, damping);
      t.ok(inside > 1000);
      t.same(outside, [0, 0, 0], 'many cracks');
    }
  });
}
