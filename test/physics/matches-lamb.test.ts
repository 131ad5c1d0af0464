import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { atReceiver, below, misfit, solve } from '../support/solve.js';

const data = process.env.GMSFEM_TEST_DATA;

for (const method of ['cg-fem', 'dg-gmsfem']) {
  t.test(
    `${method} solves Lamb's problem on 5 m cells`,
    { skip: !data && 'GMSFEM_TEST_DATA is not set' },
    async (t) => {
      // The exact traces start at the second sample, and their z points up.
      const exact = ['Ux', 'Uz'].map((name, component) =>
        Float64Array.from(
          readFileSync(join(data, 'lamb', `${name}_file_ascii`), 'utf8')
            .trim()
            .split('\n'),
          (line) => (component ? -line : +line),
        ),
      );
      const job = parse(readFileSync('examples/lamb.yaml', 'utf8'));
      const { traces } = await solve({ ...job, model: { ...job.model, spacing: 5 } }, { method });
      for (const receiver of [0, 1]) {
        const ours = atReceiver(traces[0], receiver, 2).map((trace) => trace.subarray(1));
        below(t, misfit(ours, atReceiver(exact, receiver, 2)), 0.02, `receiver ${receiver + 1}`);
      }
    },
  );
}
