// Runs the compiled tap tests whose path contains any of the arguments (all of them, given none).
// With --slow it runs the *.slow.ts checks instead: they install the package and run the examples.
// Node's runner is used because tap's own takes 15 s to start a test that uses the worker pool.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const slow = process.argv.includes('--slow');
const filters = process.argv.slice(2).filter((argument) => argument !== '--slow');
const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith(slow ? '.slow.ts' : '.test.ts'))
  .filter((name) => filters.length === 0 || filters.some((filter) => name.includes(filter)))
  .map((name) => join('dist', 'test', name.replace(/\.ts$/, '.js')));
if (files.length === 0) throw new Error(`No test matches ${filters.join(' or ')}`);

// Bases that the tests build stay out of the user's own cache.
const cache = mkdtempSync(join(tmpdir(), 'gmsfem-test-cache-'));
const { status } = spawnSync(process.execPath, ['--test', '--test-concurrency=2', ...files.sort()], {
  stdio: 'inherit',
  env: { ...process.env, GMSFEM_CACHE: cache, TAP_TIMEOUT: slow ? '1200' : '280' },
});
rmSync(cache, { recursive: true, force: true });
process.exit(status ?? 1);
