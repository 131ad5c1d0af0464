// The gradient of half the traces' squared norm for a job file, in a process of its own. It prints what that took.
import { readFileSync } from 'node:fs';
import { misfitGradient, type Survey } from '../lib/index.js';
import { jobFromObject } from '../lib/job/load.js';

const [path, cache, threads] = process.argv.slice(2);
const { model, ...rest } = JSON.parse(readFileSync(path, 'utf8'));
const { medium } = (await jobFromObject({ model, ...rest })).problem;
const { seconds } = await misfitGradient(
  { ...rest, medium } as Survey,
  ({ gathers }) => {
    let value = 0;
    for (const { values } of Object.values(gathers))
      for (let i = 0; i < values.length; i++) value += values[i] ** 2 / 2;
    const adjoint = Object.entries(gathers).map(([name, { values }]) => [name, values]);
    return { value, adjoint: Object.fromEntries(adjoint) };
  },
  { cache, threads: Number(threads) },
);
console.log(JSON.stringify({ seconds: seconds.stepping, peakBytes: 1024 * process.resourceUsage().maxRSS }));
