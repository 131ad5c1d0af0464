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

/** Rows as a Markdown table, the first being its head. */
export function markdown([head, ...rows]: readonly (readonly (string | number)[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |\n`).join('');
}
