import type { Argv } from 'yargs';
import { InputError } from '../lib/support/errors.js';
import { byteSize } from '../lib/report/numbers.js';
import { clearStore, listStore } from '../lib/store/contents.js';
import { defaultCache } from '../lib/store/location.js';
import { counted } from '../lib/support/wording.js';
import { CACHE_OPTION, OUTPUT_OPTIONS } from './options.js';
import { printResult, table } from './print.js';

function list(cache: string, json: boolean): void {
  const { bases, files } = listStore(cache);
  const bytes = [...files.values()].reduce((sum, size) => sum + size, 0);
  const rows = bases.map(({ id, made, bytes, description }) => [
    id,
    made.toISOString().slice(0, 10),
    byteSize(bytes),
    description,
  ]);
  const total = `${cache} holds ${byteSize(bytes)} in ${counted(files.size, 'file')}.`;
  printResult(
    json,
    { cache, bytes, bases: bases.map((basis) => ({ ...basis, files: basis.files.length })) },
    rows.length > 0 ? `${table([['Basis', 'Made', 'Size', 'For'], ...rows])}\n${total}` : total,
  );
}

export function cacheCommand(cli: Argv): Argv {
  return cli.command(
    'cache [action] [id]',
    'List or clear the stored bases',
    (command) =>
      command
        .positional('action', { choices: ['list', 'clear'] as const, default: 'list' as const })
        .positional('id', { type: 'string', describe: 'The basis to clear. By default, all of them' })
        .options({ ...CACHE_OPTION, json: OUTPUT_OPTIONS.json }),
    ({ action, id, json, cache = defaultCache() }) => {
      if (action === 'list' && id !== undefined)
        throw new InputError('`cache list` takes no basis. To remove one, use `cache clear`.');
      if (action === 'list') return list(cache, json);
      const freed = clearStore(cache, id);
      printResult(json, { cache, freed }, `Freed ${byteSize(freed)} in ${cache}.`);
    },
  );
}
