import { setImmediate } from 'node:timers/promises';
import t from 'tap';
import { Backlog } from '../../lib/support/backlog.js';

t.test('a backlog runs its tasks in order, and lets the caller get only so far ahead', async (t) => {
  const [backlog, done, leads] = [new Backlog(2), [] as number[], [] as number[]];
  for (let task = 1; task <= 5; task++) {
    await backlog.add(async () => {
      for (let turn = task; turn <= 5; turn++) await setImmediate();
      done.push(task);
    });
    leads.push(task - done.length);
  }
  await backlog.drain();
  t.strictSame(done, [1, 2, 3, 4, 5]);
  t.strictSame(leads, [1, 2, 2, 2, 2]);
});

t.test('a failure reaches the caller, and nothing runs after it', async (t) => {
  const backlog = new Backlog(2);
  await backlog.add(() => setImmediate().then(() => Promise.reject(new Error('the disk is full'))));
  await backlog.add(async () => void t.fail('it ran'));
  await t.rejects(backlog.drain(), /disk is full/);
});
