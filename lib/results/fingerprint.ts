/** Digests by which a folder of results knows its job, from one version of the program to the next. */
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { waveletsOf } from '../job/firing.js';
import type { Job } from '../job/job.js';
import { allPlanes } from '../medium/medium.js';
import { DEFAULT_SOLVER, type SolverSettings } from '../solver/problem.js';
import { once } from '../support/remembered.js';

/** The first release's settings, in the order in which it hashed them. */
const FIRST_KEYS: readonly string[] = [
  'method',
  'tolerance',
  'element',
  'coarseCells',
  'basis',
  'penalty',
  'eta',
  'damping',
  'timeStep',
  'timeOrder',
];

/**
 * A later setting counts only where it is not the default, so that adding one disowns no folder. `verify` never
 * counts: a shot records the tightening that it was made with.
 */
function telling(solver: SolverSettings): Record<string, unknown> {
  const [settings, defaults]: Record<string, unknown>[] = [
    { ...solver, verify: DEFAULT_SOLVER.verify },
    { ...DEFAULT_SOLVER },
  ];
  const later = Object.keys(settings).filter(
    (key) => !FIRST_KEYS.includes(key) && !isDeepStrictEqual(settings[key], defaults[key]),
  );
  return Object.fromEntries([...FIRST_KEYS, ...later.sort()].map((key) => [key, settings[key]]));
}

/** A digest of all that decides a job's results. Where the job and its files are kept is no part of it. */
export function fingerprint({ problem, shots, record }: Job): string {
  const { medium, ...rest } = problem;
  // The band, and whether the wavelet is held, follow from the rest.
  const wavelet = { ...problem.wavelet, held: undefined };
  const physics = { ...rest, wavelet, band: undefined, solver: telling(problem.solver) };
  const hash = createHash('sha256').update(JSON.stringify([medium.grid, physics, record]));
  for (const plane of allPlanes(medium)) hash.update(plane);
  if (medium.loss) hash.update(`Q at ${medium.loss.frequency} Hz`);
  const wavelets = new Map(waveletsOf(shots, problem.wavelet).map((used, k) => [used, k]));
  for (const used of wavelets.keys()) if (used !== problem.wavelet) hash.update(JSON.stringify(used));
  shots.forEach(({ source, sources, receivers, fibres }, k) => {
    for (const fired of sources ?? [])
      hash.update(JSON.stringify({ ...fired, wavelet: fired.wavelet && wavelets.get(fired.wavelet) }));
    // What a shot shares with the one before is hashed once.
    hash.update(
      JSON.stringify([
        source,
        receivers === shots[k - 1]?.receivers || receivers,
        fibres === shots[k - 1]?.fibres || fibres,
      ]),
    );
  });
  return hash.digest('hex');
}

export interface Identity {
  fingerprint: string;
  /** What the first release made of the same job file, if that differs: its default damping was the sponge. */
  former?: () => string;
}

export function identify(job: Job): Identity {
  const { problem } = job;
  const former = (): string =>
    fingerprint({ ...job, problem: { ...problem, solver: { ...problem.solver, damping: 'sponge' } } });
  return {
    fingerprint: fingerprint(job),
    former: problem.solver.damping === 'ladder' ? once(former) : undefined,
  };
}
