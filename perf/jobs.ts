import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const RESULTS = join(ROOT, 'perf', 'results');

/** The folder that holds marmousi2/. */
const DATA = process.env.GMSFEM_TEST_DATA ?? join(ROOT, 'examples');

/** A job file's contents, to be changed before they are loaded. */
export type Description = Record<'model' | 'record' | 'solver', Record<string, unknown>> &
  Record<string, unknown>;

/** An example, with some of its keys replaced; those of `model`, `record` and `solver` one by one. */
export function example(name: string, changes: Partial<Description> = {}): Description {
  const text = readFileSync(join(ROOT, 'examples', `${name}.yaml`), 'utf8');
  const job = parse(
    text.replace(/(\.\.\/)?(marmousi2\/\w+\.npy)/g, (_, __, file) => JSON.stringify(join(DATA, file))),
  );
  const merged = (['model', 'record', 'solver'] as const).map((key) => [
    key,
    { ...job[key], ...changes[key] },
  ]);
  return { ...job, ...changes, ...Object.fromEntries(merged) };
}

/** One batch. */
export const BATCH = 32;

/** The benchmark's rock, with each side `scale` times as long. */
export function scaledBenchmark(scale: number, { refine = 1, seed = 1 } = {}): Description {
  const { model } = example('cracked-survey');
  const [cracks] = model.cracks as { count: number }[];
  const [x, z] = [2048, 1024].map((cells) => 2.5 * Math.round(scale * cells));
  return example('cracked-survey', {
    model: {
      size: { x, z },
      refine,
      cracks: [{ ...cracks, seed, count: Math.round(cracks.count * scale ** 2) }],
    },
    shots: [{ from: { x: 0.2 * x, z: 110 }, to: { x: 0.8 * x, z: 110 }, count: BATCH, force: { z: 1 } }],
    receivers: [{ from: { x: 0, z: 0 }, to: { x, z: 0 }, count: 201 }],
    solver: { verify: false },
  });
}

/** Rows as a Markdown table, the first being its head. */
export function markdown([head, ...rows]: readonly (readonly (string | number)[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |\n`).join('');
}
