import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { exactTrace } from '../support/exact.js';
import { ABSORBING, atReceiver, below, solve } from '../support/solve.js';

const peak = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

for (const method of ['cg-fem', 'dg-gmsfem']) {
  t.test(`${method}: waves that graze a side for up to eight wavelengths`, async (t) => {
    const { job, traces } = await solve(
      {
        model: { spacing: 8, size: { x: 2480, z: 320 }, vp: 3000, vs: 1730, rho: 2000 },
        boundaries: ABSORBING,
        wavelet: { ricker: 10 },
        shots: [
          { x: 40, z: 10, force: { x: 1, z: 1 } },
          { x: 40, z: 10, moment: { xx: 1, zz: 1 } },
        ],
        receivers: [{ from: { x: 540, z: 10 }, to: { x: 2440, z: 10 }, count: 4 }],
        record: { duration: 2.2, interval: 0.004 },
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
}

const data = process.env.GMSFEM_TEST_DATA;

t.test(
  '50,000 steps in the most anisotropic rocks',
  { skip: !data && 'GMSFEM_TEST_DATA is not set' },
  async (t) => {
    const rocks = readFileSync(join(data, 'rocks', 'thomsen1986.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => {
        const [name, vp, vs, epsilon, , delta, , rho] = line.split(',');
        return {
          name,
          rock: {
            vp: +vp,
            vs: +vs,
            epsilon: +epsilon,
            delta: +delta,
            rho: rho < 10 ? 1000 * rho : +rho,
            tilt: 35,
          },
        };
      })
      .sort((a, b) => a.rock.epsilon - a.rock.delta - (b.rock.epsilon - b.rock.delta));
    for (const { name, rock } of [...rocks.slice(0, 1), ...rocks.slice(-2)]) {
      for (const method of ['cg-fem', 'dg-gmsfem']) {
        // Coarse cells keep the layers small; stability does not depend on resolution.
        const spacing = Math.round(rock.vs / 80);
        const job = (duration, solver) => ({
          model: { spacing, size: { x: 16 * spacing, z: 12 * spacing }, ...rock },
          wavelet: { ricker: 10 },
          shots: [{ x: 5 * spacing, z: 3 * spacing, force: { x: 1, z: 1 } }],
          receivers: [
            { x: 12 * spacing, z: 0 },
            { x: 16 * spacing, z: 12 * spacing },
          ],
          record: { duration, interval: 0.01 },
          solver: { tolerance: 0.2, ...solver },
        });
        // The longest step that the solver accepts, from its own refusal of a longer one.
        const long = 50000 * (spacing / rock.vp);
        const refusal = await solve(job(long, { timeStep: 0.015 }), { method }).catch(
          (error) => error.message,
        );
        const timeStep = Number(/limit is ([\d.e-]+) s/.exec(refusal)[1]);
        const { traces } = await solve(job(50000 * timeStep, { timeStep }), {
          method,
          threads: 1,
          record: ["ux'", "uz'"],
        });
        const [trace] = atReceiver(traces[0], 0, 2);
        below(t, peak(trace.slice(-200)) / peak(trace), 1e-4, `${name} with ${method}, what is left`);
      }
    }
  },
);
