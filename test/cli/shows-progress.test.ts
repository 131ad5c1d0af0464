import { PassThrough } from 'node:stream';
import t from 'tap';
import { ProgressDisplay } from '../../cli/progress.js';

/** What is written while a thousand steps take `seconds`. */
function watch(seconds: number, isTTY: boolean): string {
  const stream = Object.assign(new PassThrough({ highWaterMark: 1e6 }), { isTTY, columns: 80 });
  let now = 0;
  const display = new ProgressDisplay(stream, () => now);
  for (let done = 0; done <= 1000; done++) {
    now = (seconds * done) / 1000;
    display.update({ stage: 'stepping', done, total: 1000 });
  }
  return String(stream.read());
}

const lines = watch(50, false).trimEnd().split('\n');
t.strictSame(
  [lines[0], lines[1], lines.at(-1)],
  ['Stepping', 'Stepping: 10%, about 45 s left', 'Stepping: 100%, done in 50 s'],
);
t.equal(lines.length, 11, 'a log gets a line for each tenth');
t.equal(watch(1, false), 'Stepping\nStepping: 100%, done in 1 s\n', 'and none between for quick work');

process.env.TERM = 'xterm';
t.match(watch(50, true), /Stepping +█{24} 100% done in 50 s/, 'a terminal gets a bar');
