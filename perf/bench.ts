// What every section of the measurements shares: a scratch folder, and the command itself as a contender.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Figure } from '../lib/report/figure.js';
import type { SolverFigures } from '../lib/solver/solver.js';
import { type Description, ROOT } from './jobs.js';

export const THREADS = 2;
/** The benchmark's shot that is run alone, and on the fine solver. */
export const ONE_SHOT = '33';

const scratch = mkdtempSync(join(tmpdir(), 'gmsfem-perf-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function scratchPath(name: string): string {
  return join(scratch, name);
}

/** What a section found: everything for the JSON, a table for people, and perhaps a plot. */
export interface Findings {
  data: object;
  table: (string | number)[][];
  figure?: Figure;
}

export interface Run extends Omit<SolverFigures, 'seconds'> {
  /** `total` is the whole process, with reading the job and writing the results. */
  seconds: { basis: number; stepping: number; check?: number; total: number };
  peakBytes: number;
  folder: string;
}

interface RunSettings {
  threads?: number;
  kernels?: string;
  method?: string;
  shots?: string;
  /** Uses the basis that the run before left. Otherwise the store is emptied first. */
  warm?: boolean;
}

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

/** `gmsfem run`, in a process of its own. */
export function gmsfem(name: string, job: Description, { warm, ...settings }: RunSettings = {}): Run {
  const [path, folder, cache] = [`${name}.json`, name, 'cache'].map(scratchPath);
  writeFileSync(path, JSON.stringify(job));
  for (const stale of warm ? [folder] : [folder, cache]) rmSync(stale, { recursive: true, force: true });
  const flags = Object.entries({ threads: THREADS, ...settings, out: folder, cache }).map(
    ([flag, value]) => `--${flag}=${value}`,
  );
  const start = performance.now();
  const output = execFileSync(
    process.execPath,
    ['--import', REPORT_MEMORY, join(ROOT, 'dist/cli/main.js'), 'run', path, '--quiet', ...flags],
    {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe'],
    },
  );
  const total = (performance.now() - start) / 1000;
  const { unknowns, timeStep, threads, kernels, instructions, workers, basis, seconds } = JSON.parse(
    readFileSync(join(folder, 'run.json'), 'utf8'),
  );
  const peakBytes = 1024 * Number(output.trim().split('\n').at(-1));
  console.error(`${name}: ${JSON.stringify({ ...seconds, total, peakBytes })}`);
  return {
    unknowns,
    timeStep,
    threads,
    kernels,
    instructions,
    workers,
    basis,
    seconds: { ...seconds, total },
    peakBytes,
    folder,
  };
}

/** Compiles one of this folder's C programs for this processor. */
export function compile(name: string, flags: readonly string[]): string {
  const program = scratchPath(name);
  execFileSync(process.env.CC ?? 'cc', [...flags, join(ROOT, 'perf', `${name}.c`), '-o', program, '-lm']);
  return program;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
