import { drivesOf } from '../../lib/job/firing.js';
import { jobFromObject } from '../../lib/job/load.js';
import { availableBackends } from '../../lib/kernels/machine.js';
import { openSolver } from '../../lib/solver/open.js';
import { scratchFolder } from '../run/support.js';
import { makePlan } from '../../lib/solver/plan.js';

export { scratchFolder };

export const FREE = { top: 'free', bottom: 'free', left: 'free', right: 'free' };
export const ABSORBING = { top: 'absorbing', bottom: 'absorbing', left: 'absorbing', right: 'absorbing' };
export const TILTED_SHALE = { vp: 3369, vs: 1643, rho: 2000, epsilon: 0.26, delta: -0.05, tilt: 30 };

/** The kinds of kernels that this machine can run. */
export const KERNELS = [...new Set(availableBackends().map(({ kernels }) => kernels))];

const sharedCache = scratchFolder();

/**
 * Runs a job straight through the solver. `traces[shot][gather]` is [receiver, sample], for each of `record`:
 * a quantity, followed by a prime for each time derivative.
 */
export async function solve(
  description,
  { method, record = ['ux', 'uz'], folder, ...runtime }: Record<string, never> = {},
) {
  const job = await jobFromObject(description, folder, { method });
  const solver = await openSolver(makePlan(job.problem), {
    threads: 2,
    kernels: 'auto',
    cache: sharedCache,
    ...runtime,
  });
  const traces = [];
  const snapshots = job.shots.map(() => []);
  try {
    const shots = job.shots.map(({ source, sources, receivers }) => ({
      source,
      drives: drivesOf({ source, sources }, job.problem.wavelet),
      gathers: record.map((name) => ({
        quantity: name.replaceAll("'", ''),
        derivative: name.split("'").length - 1,
        receivers,
      })),
      snapshots: job.record.snapshots.map((time) => ({ time, stride: 1 })),
    }));
    await solver.model(shots, job.record.interval, {
      snapshot: (shot, index, { values }) => void (snapshots[shot][index] = values),
      traces: (shot, gathers) => void (traces[shot] = gathers),
    });
    return { job, traces, snapshots, figures: solver.figures() };
  } finally {
    await solver.close();
  }
}

/** The relative L2 difference of two arrays, or of two lists of them. The second is the reference. */
export function misfit(ours, reference) {
  const [a, b] = [ours, reference].map((values) =>
    typeof values[0] === 'number' ? [values] : values.flat(2),
  );
  let [difference, size] = [0, 0];
  b.forEach((values, k) => {
    if (a[k].length !== values.length) throw new Error(`Lengths differ: ${a[k].length} and ${values.length}`);
    for (let i = 0; i < values.length; i++) {
      difference += (a[k][i] - values[i]) ** 2;
      size += values[i] ** 2;
    }
  });
  return Math.sqrt(difference / size);
}

/** One receiver's trace in each of a shot's gathers. */
export function atReceiver(gathers, receiver, receivers) {
  const samples = gathers[0].length / receivers;
  return gathers.map((gather) => gather.subarray(receiver * samples, (receiver + 1) * samples));
}

/** Asserts that a value is under a limit, and prints both. */
export function below(t, value, limit, what) {
  t.ok(value < limit, `${what}: ${value.toPrecision(3)} < ${limit}`);
}
