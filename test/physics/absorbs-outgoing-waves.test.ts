import t from 'tap';
import { forceAndExplosion, worstEcho } from '../support/echo.js';
import { exactTrace } from '../support/exact.js';
import { ABSORBING, atReceiver, below, misfit, solve } from '../support/solve.js';

const rock = { vp: 3000, vs: 1730, rho: 2000 };
const peak = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

for (const method of ['cg-fem', 'dg-gmsfem']) {
  t.test(`${method}: sources and receivers in corners`, async (t) => {
    const job = {
      model: { spacing: 5, size: { x: 500, z: 400 }, ...rock },
      boundaries: ABSORBING,
      wavelet: { ricker: 10 },
      shots: [...forceAndExplosion(0, 0), ...forceAndExplosion(300, 150)],
      receivers: [
        { x: 500, z: 400 },
        { x: 500, z: 0 },
        { x: 0, z: 400 },
        { x: 20, z: 10 },
      ],
      record: { duration: 0.7, interval: 0.004 },
    };
    below(t, await worstEcho(job, method, rock), 0.005, 'the worst trace');
  });

  t.test(`${method}: the sponge, with waves that graze a side for up to eight wavelengths`, async (t) => {
    const { job, traces } = await solve(
      {
        model: { spacing: 8, size: { x: 2480, z: 320 }, ...rock },
        boundaries: ABSORBING,
        wavelet: { ricker: 10 },
        shots: forceAndExplosion(40, 10),
        receivers: [{ from: { x: 540, z: 10 }, to: { x: 2440, z: 10 }, count: 4 }],
        record: { duration: 2.2, interval: 0.004 },
        solver: { damping: 'sponge' },
      },
      { method },
    );
    job.shots.forEach(({ source, receivers }, shot) => {
      const shares = receivers.map((receiver, k) => {
        const exact = ['ux', 'uz'].flatMap((name) => [...exactTrace(job, source, receiver, name)]);
        const ours = atReceiver(traces[shot], k, 4).flatMap((trace) => [...trace]);
        return peak(ours.map((value, i) => value - exact[i])) / peak(exact);
      });
      below(t, Math.max(...shares), 0.05, `shot ${shot + 1}, share of the peak`);
    });
  });

  t.test(`${method}: one soft cell in a corner, and a crack on a side, stay what they are`, async (t) => {
    const soft = (x, z) => ({ region: { x, z }, scale: { vp: 0.1, vs: 0.1 } });
    const job = (boxes) => ({
      model: { spacing: 2.5, size: { x: 320, z: 200 }, vp: 4900, vs: 2830, rho: 2500, boxes },
      wavelet: { ricker: 10 },
      shots: [{ x: 100, z: 50, force: { z: 1 } }],
      receivers: [{ from: { x: 40, z: 160 }, to: { x: 280, z: 160 }, count: 5 }],
      record: { duration: 0.5, interval: 0.002 },
    });
    const plain = await solve(job([]), { method });
    const marked = await solve(job([soft([317.5, 320], [197.5, 200]), soft([0, 7.5], [120, 122.5])]), {
      method,
    });
    below(t, misfit(marked.traces, plain.traces), 0.01, 'the change in the traces');
  });
}
