#!/usr/bin/env node
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { InputError } from '../lib/support/errors.js';
import { VERSION } from '../lib/support/version.js';
import { basisCommand } from './basis.js';
import { cacheCommand } from './cache.js';
import { checkCommand } from './check.js';
import { compareCommand } from './compare.js';
import { describeFailure, exitStatus } from './failure.js';
import { initCommand } from './init.js';
import { say } from './print.js';
import { reportCommand } from './report.js';
import { runCommand } from './run.js';
import { scalingCommand } from './scaling.js';
import { submitCommand } from './submit.js';
import { verifyCommand } from './verify.js';

const COMMANDS = [
  initCommand,
  runCommand,
  checkCommand,
  verifyCommand,
  compareCommand,
  submitCommand,
  reportCommand,
  basisCommand,
  cacheCommand,
  scalingCommand,
];

const cli = yargs(hideBin(process.argv))
  .scriptName('gmsfem')
  .usage('Elastic waves in finely structured rock.\n\n$0 <command> --help describes a command.')
  .version(VERSION)
  .alias('help', 'h')
  .locale('en')
  .wrap(Math.min(110, process.stdout.columns || 110))
  .parserConfiguration({
    'duplicate-arguments-array': false,
    'dot-notation': false,
    'parse-positional-numbers': false,
  })
  .strict()
  .demandCommand(1, 'Name a command.')
  .recommendCommands()
  .fail((message, error) => {
    throw message ? new InputError(`${message}\nSee gmsfem --help.`) : error;
  });

// A reader that has gone away, such as `head`, is no reason to abandon a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  for (const register of COMMANDS) register(cli);
  await cli.parseAsync();
} catch (thrown) {
  say(describeFailure(thrown));
  process.exitCode = exitStatus(thrown);
}
