import type { Argv } from 'yargs';
import { writeAtomically } from '../lib/support/atomic.js';
import { InputError } from '../lib/support/errors.js';
import { loadJob } from '../lib/job/load.js';
import { figurePng } from '../lib/report/figure.js';
import { percent, timeSpan } from '../lib/report/numbers.js';
import { preflight, requireMemory } from '../lib/estimate/preflight.js';
import { allShots, parseShots } from '../lib/results/selection.js';
import { settledPlan } from '../lib/self-check/checked-solver.js';
import { type Verification, verifyShot } from '../lib/studies/verify.js';
import { JOB_ARGUMENT, METHOD_OPTION, RUNTIME_OPTIONS } from './options.js';
import { PICTURE_OPTION, picturePath } from './picture.js';
import { printResult, say, table, warn } from './print.js';
import { withRuntime } from './session.js';

const OPTIONS = {
  shot: {
    type: 'string',
    alias: 'shots',
    requiresArg: true,
    default: '1',
    describe: 'The number of the shot to check',
  },
  ...PICTURE_OPTION,
  ...METHOD_OPTION,
  ...RUNTIME_OPTIONS,
} as const;

function traceSummary(errors: (number | null)[]): string[] {
  const reached = errors.filter((error) => error !== null).sort((a, b) => a - b);
  const worst = reached.at(-1);
  if (worst === undefined) return ['no wave arrives'];
  return [percent(reached[reached.length >> 1]), `${percent(worst)} (receiver ${errors.indexOf(worst) + 1})`];
}

function describe(result: Verification, picture: string): string {
  const { shot, method, error, tolerance, fields, traces, seconds } = result;
  const verdict = `${result.withinTolerance ? 'within' : 'over'} the tolerance of ${percent(tolerance)}`;
  const rows = Object.keys(fields).map((field) => [
    field,
    percent(fields[field]),
    ...traceSummary(traces[field]),
  ]);
  return [
    `Shot ${shot}: ${method} is ${percent(error)} from the fine solver, ${verdict}.`,
    table([['Field', 'All traces', 'Median trace', 'Worst trace'], ...rows]),
    `Stepping took ${timeSpan(seconds.multiscale.stepping)}, and ${timeSpan(seconds.fine.stepping)} on the fine solver.`,
    ...result.advice,
    `Overlay: ${picture}`,
  ].join('\n');
}

export function verifyCommand(cli: Argv): Argv {
  return cli.command(
    'verify <job>',
    'Measure the real error against the fine solver',
    (command) => command.positional('job', JOB_ARGUMENT).options(OPTIONS),
    async (args) => {
      const job = await loadJob(args.job, { method: args.method });
      const [shot, ...more] = parseShots(args.shot, job.shots.length);
      if (more.length > 0) throw new InputError(`verify checks one shot at a time. Try --shot ${shot}.`);
      const picture = await picturePath(args.out, args.job, 'verify');
      // The costs are those of the survey that the shot stands for.
      const { plan, warnings, costs } = preflight(job, allShots(job.shots.length), args);
      requireMemory(plan, costs.fine, 'the fine solver');
      warnings.forEach(warn);
      if (!args.quiet)
        say(`Modelling shot ${shot} with ${job.problem.solver.method}, then with the fine solver.`);
      const { result, overlay } = await withRuntime(args, async (runtime) =>
        verifyShot(job, (await settledPlan(job, plan, runtime)).plan, shot, runtime),
      );
      await writeAtomically(picture, await figurePng(overlay));
      printResult(args.json, { ...result, warnings, picture }, describe(result, picture));
    },
  );
}
