// `npm run perf` runs the benchmark; `npm run perf -- all`, or some sections' names, runs more.
// The survey takes `--rounds`. The sweep takes `--seed` for its first job, and `--count`.
// Each section writes its JSON, its table and any plot to perf/results. Nothing else should be running.
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figurePng } from '../lib/report/figure.js';
import { THREADS } from './bench.js';
import { equalAccuracy } from './equal-accuracy.js';
import { gradient } from './gradient.js';
import { area, refinement } from './growth.js';
import { markdown, RESULTS } from './jobs.js';
import { kernels } from './kernels.js';
import { loss } from './loss.js';
import { marmousi } from './marmousi.js';
import { sides } from './sides.js';
import { survey } from './survey.js';
import { sweep } from './sweep.js';

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1000' },
    count: { type: 'string', default: '100' },
    rounds: { type: 'string', default: '3' },
  },
});
const seeds = { seed: Number(values.seed), count: Number(values.count) };
const rounds = Number(values.rounds);
if (![...Object.values(seeds), rounds - 1].every((value) => Number.isInteger(value) && value >= 0)) {
  console.error('--seed, --count and --rounds take whole numbers, and there must be a round.');
  process.exit(2);
}

const SECTIONS = new Map(
  Object.entries({
    survey: () => survey(rounds),
    kernels,
    sides,
    loss,
    gradient,
    refinement,
    area,
    marmousi,
    'equal-accuracy': equalAccuracy,
    sweep: () => sweep(seeds),
  }),
);

const asked = positionals.length > 0 ? positionals : ['survey', 'sides'];
const names = asked.includes('all') ? [...SECTIONS.keys()] : asked;
if (!names.every((name) => SECTIONS.has(name))) {
  console.error(`The sections are ${[...SECTIONS.keys()].join(', ')}; or all.`);
  process.exit(2);
}

const machine = {
  processor: cpus()[0]?.model,
  cores: availableParallelism(),
  threads: THREADS,
  node: process.version,
};
mkdirSync(RESULTS, { recursive: true });
for (const name of names) {
  const { data, table, figure } = await SECTIONS.get(name)!();
  writeFileSync(join(RESULTS, `${name}.json`), JSON.stringify({ version: 1, machine, data }, null, 2));
  writeFileSync(join(RESULTS, `${name}.md`), markdown(table));
  if (figure) writeFileSync(join(RESULTS, `${name}.png`), await figurePng(figure));
  console.log(`${name}\n\n${markdown(table)}`);
}
