import { basename, join } from 'node:path';
import type { Argv } from 'yargs';
import { loadJob } from '../lib/job/load.js';
import { runFacts } from '../lib/run/facts.js';
import { RUN_FILES } from '../lib/run/layout.js';
import { runJob } from '../lib/run/run.js';
import { parseShots } from '../lib/run/selection.js';
import { JOB_ARGUMENT, METHOD_OPTION, RUNTIME_OPTIONS, SHOTS_OPTION } from './options.js';
import { printResult, say, table, warn } from './print.js';
import { withRuntime } from './session.js';

const OPTIONS = {
  out: { type: 'string', demandOption: true, requiresArg: true, describe: 'The folder for the results' },
  ...SHOTS_OPTION,
  ...METHOD_OPTION,
  overwrite: {
    type: 'boolean',
    default: false,
    describe: "Use a folder that holds other files, or another job's results",
  },
  pictures: { type: 'boolean', default: true, describe: 'Draw pictures; --no-pictures leaves them out' },
  ...RUNTIME_OPTIONS,
} as const;

export function runCommand(cli: Argv): Argv {
  return cli.command(
    'run <job>',
    'Model the shots of a job',
    (command) => command.positional('job', JOB_ARGUMENT).options(OPTIONS),
    async (args) => {
      const { out: folder, overwrite, pictures } = args;
      const job = await loadJob(args.job, { method: args.method });
      const shots = parseShots(args.shots, job.shots.length);
      // The total time counts from the start of the process.
      const options = {
        folder,
        name: basename(args.job),
        shots,
        overwrite,
        pictures,
        started: 0,
        onWarning: warn,
      };
      const record = await withRuntime(args, (runtime) => runJob(job, options, runtime));
      if (!args.quiet) say(table([...runFacts(record), ['Report', join(folder, RUN_FILES.report)]]));
      printResult(args.json, record);
    },
  );
}
