import yargs, { type Arguments, type Argv } from 'yargs';
import { InputError } from '../lib/support/errors.js';
import { VERSION } from '../lib/support/version.js';
import { quoted } from '../lib/support/wording.js';

/** Each is loaded only if it is needed, since between them they bring in the whole library. */
const COMMANDS: Record<string, () => Promise<(cli: Argv) => Argv>> = {
  init: async () => (await import('./init.js')).initCommand,
  run: async () => (await import('./run.js')).runCommand,
  check: async () => (await import('./check.js')).checkCommand,
  verify: async () => (await import('./verify.js')).verifyCommand,
  compare: async () => (await import('./compare.js')).compareCommand,
  gradient: async () => (await import('./imaging.js')).gradientCommand,
  migrate: async () => (await import('./imaging.js')).migrateCommand,
  submit: async () => (await import('./submit.js')).submitCommand,
  report: async () => (await import('./report.js')).reportCommand,
  basis: async () => (await import('./basis.js')).basisCommand,
  cache: async () => (await import('./cache.js')).cacheCommand,
  scaling: async () => (await import('./scaling.js')).scalingCommand,
};

/** The commands that have a use for the words after --. */
const TAKE_MORE = ['run', 'submit'];

/** The parser reads any value of a switch but `true` as false, and lets anything follow --. */
function refuseMisread(words: readonly string[], parsed: Arguments): void {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  for (const word of words.slice(0, end)) {
    const [, name, value] = /^--([^=]+)=(.*)$/s.exec(word) ?? [];
    if (typeof parsed[name] === 'boolean' && value !== 'true' && value !== 'false')
      throw new InputError(
        `--${name} takes no value, and was given ${quoted(value)}. Write --${name} or --no-${name}.`,
      );
  }
  const command = String(parsed._[0]);
  if (end + 1 < words.length && !TAKE_MORE.includes(command))
    throw new InputError(
      `${command} takes nothing after --, and was given ${quoted(words[end + 1])}. Leave out the --.`,
    );
}

/** `words` are those after the program's name. */
export async function runCommandLine(words: string[]): Promise<void> {
  const cli = yargs(words)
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
    .middleware((parsed) => refuseMisread(words, parsed))
    .strict()
    .demandCommand(1, 'Name a command.')
    .recommendCommands()
    .fail((message, error) => {
      throw message ? new InputError(`${message}\nSee gmsfem --help.`) : error;
    });

  // Help, and the guess at a misspelt command, need them all.
  const needed = Object.hasOwn(COMMANDS, words[0]) ? [COMMANDS[words[0]]] : Object.values(COMMANDS);
  for (const register of await Promise.all(needed.map((load) => load()))) register(cli);
  await cli.parseAsync();
}
