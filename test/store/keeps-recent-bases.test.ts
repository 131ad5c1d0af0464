import t from 'tap';
import { RecentBases } from '../../lib/store/recent-bases.js';

t.test('a basis is read once while it is recent, and is never left with another one’s numbers', async (t) => {
  // There is room for two.
  const recent = new RecentBases(8e6);
  const reads: number[] = [];
  const get = (kind: number): Float32Array =>
    recent.get(kind, (buffer = new ArrayBuffer(8)) => {
      reads.push(kind);
      return {
        size: 1,
        stiffness: new Float32Array(1),
        functions: new Float32Array(buffer, 0, 2).fill(kind),
      };
    }).functions;
  const first = [1, 2, 3].map(get);
  t.strictSame(
    first.map(([value]) => value),
    [1, 2, 3],
    'a task may use more than there is room for',
  );
  recent.endTask();
  t.strictSame(
    [1, 4].map((kind) => get(kind)[0]),
    [1, 4],
  );
  t.strictSame(reads, [1, 2, 3, 4]);
  t.strictSame(
    first.map(({ length }) => length),
    [2, 0, 2],
    'the stalest gave up its memory',
  );
});
