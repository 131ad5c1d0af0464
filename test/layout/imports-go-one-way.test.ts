import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';

/** The folders in the order of the manual's table, from the top down. */
const ORDER = readFileSync('docs/architecture.md', 'utf8')
  .split('\n')
  .filter((line) => line.startsWith('| `'))
  .flatMap((line) => [...line.split('|')[1].matchAll(/`(.+?)`/g)].map(([, folder]) => folder));

const rankOf = (path: string): number => ORDER.findIndex((folder) => path.startsWith(`${folder}/`));

const sources = ['cli', 'lib', 'workers']
  .flatMap((root) => readdirSync(root, { recursive: true, encoding: 'utf8' }).map((name) => join(root, name)))
  .filter((path) => path.endsWith('.ts') && path !== 'lib/index.ts');

t.test('every folder is in the table', async (t) => {
  t.ok(sources.length > 100);
  t.strictSame(
    sources.filter((path) => rankOf(path) < 0),
    [],
  );
});

t.test('no file imports from a folder above its own', async (t) => {
  const upwards = sources.flatMap((path) =>
    [
      ...readFileSync(path, 'utf8').matchAll(
        /\b(?:import|export)( type)?[^;']*?(?: from |\()'(\.[^']*\.js)'/g,
      ),
    ]
      .map(([, typeOnly, relative]) => ({ typeOnly, target: join(dirname(path), relative) }))
      .filter(({ target }) => rankOf(target) < rankOf(path))
      .filter(
        ({ typeOnly, target }) =>
          !(typeOnly && path.startsWith('lib/parallel/') && target.startsWith('workers/')),
      )
      .map(({ target }) => `${path} imports ${target}`),
  );
  t.strictSame(upwards, []);
});
