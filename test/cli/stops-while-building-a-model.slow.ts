import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { smallJob } from '../run/support.js';
import { Workplace } from './command.js';

// Drawing these cracks takes many seconds, in which the event loop never turns.
const cracks = [1, 2, 3, 4].map((seed) => ({ count: 10_000_000, length: 55, dip: 30, seed }));
const place = new Workplace(smallJob({ model: { cracks } }));

t.test('a signal ends a run at once while its model is built', async (t) => {
  const child = place.start('run job.json --out out --method cg-fem --threads 1');
  const ended = once(child, 'exit');
  await setTimeout(4000);
  child.kill('SIGTERM');
  t.same(await ended, [null, 'SIGTERM']);
});
