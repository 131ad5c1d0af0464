import fc from 'fast-check';
import t from 'tap';
import { formatShots, parseShots } from '../../lib/results/selection.js';

t.strictSame(parseShots('12, 1-3,2', 12), [1, 2, 3, 12]);
t.equal(formatShots([1, 2, 3, 5, 7, 8]), '1-3,5,7-8');

for (const [list, message] of [
  ['0', /no shot 0/],
  ['3-99999999999999999999', /The job has 12 shots/],
  ['5-2', /Write 2-5/],
  ['1,,2', /not a list/],
  ['1.5', /not a list/],
  ['', /not a list/],
] as const) {
  t.throws(() => parseShots(list, 12), { name: 'InputError', message }, `refuses "${list}"`);
}

const roundTrip = fc.property(
  fc.uniqueArray(fc.integer({ min: 1, max: 40 }), { minLength: 1, size: 'max', maxLength: 30 }),
  (numbers) => {
    numbers.sort((a, b) => a - b);
    return parseShots(formatShots(numbers), 40).join() === numbers.join();
  },
);
t.doesNotThrow(() => fc.assert(roundTrip, { seed: 1 }), 'reads what it writes');
