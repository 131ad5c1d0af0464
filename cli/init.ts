import type { Argv } from 'yargs';
import { exampleNames, writeExample } from '../lib/job/examples.js';
import { OUTPUT_OPTIONS } from './options.js';
import { printResult, say } from './print.js';

export function initCommand(cli: Argv): Argv {
  return cli.command(
    'init [example]',
    'Write a commented job to start from',
    (command) =>
      command
        .positional('example', { type: 'string', default: 'starter', describe: 'Which job to write' })
        .options({
          out: { type: 'string', requiresArg: true, default: 'job.yaml', describe: 'The job file to write' },
          list: { type: 'boolean', default: false, describe: 'List the examples, and write nothing' },
          ...OUTPUT_OPTIONS,
        }),
    async (args) => {
      if (args.list) {
        const examples = await exampleNames();
        return printResult(args.json, { examples }, examples.join('\n'));
      }
      const files = await writeExample(args.example, args.out);
      printResult(args.json, { job: args.out, files });
      if (!args.quiet)
        say(`Wrote ${files.join(', ')}.\nEdit the job, then preview it with: gmsfem check ${args.out}`);
    },
  );
}
