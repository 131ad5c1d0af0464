import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Job } from '../../lib/job/job.js';
import { allShots } from '../../lib/results/selection.js';
import { ShotWriter } from '../../lib/results/shot-writer.js';
import type { Runtime } from '../../lib/solver/solver.js';
import { sampleCount } from '../../lib/survey/survey.js';

/** A new folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'gmsfem-test-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function testRuntime(): Runtime {
  return { threads: 1, kernels: 'auto', cache: scratchFolder() };
}

/** A job of 60 × 40 cells, with any of its sections replaced, and `record`, `model` and `solver` merged. It is unchecked. */
export function smallJob({
  model = {},
  record = {},
  solver = {},
  ...sections
}: Record<string, object> = {}): object {
  return {
    model: { spacing: 5, size: { x: 300, z: 200 }, vp: 3000, vs: 1800, rho: 2200, ...model },
    boundaries: { top: 'free', bottom: 'free', left: 'free', right: 'free' },
    wavelet: { ricker: 10 },
    shots: [{ from: { x: 100, z: 80 }, to: { x: 200, z: 80 }, count: 3, force: { x: 0, z: 1 } }],
    receivers: [{ from: { x: 10, z: 12.5 }, to: { x: 290, z: 12.5 }, count: 15 }],
    record: { duration: 0.3, interval: 0.004, ...record },
    solver: { verify: false, ...solver },
    ...sections,
  };
}

/** Component 0 (x) or 1 (z) of a made-up displacement. */
export type Field = (component: number, x: number, z: number, time: number) => number;

export const RIPPLE: Field = (component, x, z, time) => Math.sin(x / 31 + z / 17 - 40 * time + component);

/** Writes the shots of a job as though a solver had found `field`, so that tests know every value. */
export async function writeKnownShots(
  job: Job,
  folder: string,
  field: Field,
  pictures = false,
): Promise<void> {
  const { nx, nz, dx, dz, origin } = job.problem.medium.grid;
  const { interval } = job.record;
  const samples = sampleCount(job.problem.duration, interval);
  const writer = new ShotWriter(job, { folder, shots: allShots(job.shots.length), pictures });
  const nodes = (nx + 1) * (nz + 1);
  for (const [shot, { snapshots, gathers }] of writer.requests.entries()) {
    for (const [index, { time }] of snapshots.entries()) {
      const values = new Float32Array(2 * nodes).map((_, i) => {
        const [ix, iz] = [i % (nx + 1), Math.floor((i % nodes) / (nx + 1))];
        return field(Math.floor(i / nodes), origin.x + ix * dx, origin.z + iz * dz, time);
      });
      await writer.snapshot(shot, index, { nx: nx + 1, nz: nz + 1, values });
    }
    const traces = gathers.map(({ receivers }, component) =>
      new Float32Array(receivers.length * samples).map((_, i) => {
        const { x, z } = receivers[Math.floor(i / samples)];
        return field(component, x, z, (i % samples) * interval);
      }),
    );
    await writer.traces(shot, traces);
  }
}

/** A Python that can import the module. Debian's packages belong to its own Python, which may not be first. */
export function pythonWith(module: string): string | undefined {
  return ['/usr/bin/python3', 'python3'].find(
    (python) => spawnSync(python, ['-c', `import ${module}`]).status === 0,
  );
}

/** What a Python script prints as JSON. */
export function runPython<T>(python: string, script: string, ...args: string[]): T {
  const { status, stdout, stderr } = spawnSync(python, ['-c', script, ...args], {
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
