import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { parseCsv } from '../../lib/formats/table/csv.js';
import { parseLas } from '../../lib/formats/table/las.js';
import { columnValues, type DecimalMark } from '../../lib/formats/table/table.js';
import { decodeText } from '../../lib/formats/text.js';
import { lasFile, transpose } from './samples.js';

/** The last two columns. */
function read(contents: string | Buffer, decimal?: DecimalMark): number[][] {
  const table = parseCsv(
    decodeText(Buffer.from(contents)),
    { isKnown: (heading) => /^[xz]\b/i.test(heading), isUnit: (cell) => cell === 'm' },
    decimal,
  );
  return [2, 1].map((back) => [...columnValues(table, table.width - back)]);
}

const CLEAN = 'name,x,z\nPré 1,1000.5,-2\nB,30,0.25\n';
const FORMS: Record<string, string | Buffer> = {
  'a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}\x1a`,
  'a space after each comma': 'x, z\n1000.5, -2\n30, 0.25\n',
  'carriage returns': CLEAN.replaceAll('\n', '\r'),
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
  'a legacy code page': Buffer.from(CLEAN, 'latin1'),
  'semicolons and decimal commas': 'sep=;\nX;Z\n1.000,5;-2\n30;0,25\n',
  'quoted decimal commas': 'x,z\n"1000,5",-2\n30,"0,25"\n',
  'spaces and decimal commas': '1000,5 -2\n30 0,25\n',
  'grouped thousands': 'x\tz\n1,000.5\t−2\n30\t0.25\n',
  'titles and empty rows': 'Line 7,2024,\nx and z of stations,,\n,,\nx,z,\n\n1000.5,-2,\n,,\n30,0.25,\n',
  'a row of units': 'x,z\nm,m\n1000.5,-2\n30,0.25',
  "NumPy's commented header": '# x (m) z (m)\n1.0005e+03 -2.0e+00\n# moved\n3e1 2.5e-01\n',
  'Fortran exponents': '  1.0005D+3  -2.\n  3.0d1   .25\n',
  'tabs that line up': 'x\t\tz\n1000.5\t-2\n30\t\t0.25\n',
  'a line break in a name': 'name,x,z\n"two\nlines, quoted",1000.5,-2\nB,30,0.25\n',
};

t.test('every usual form gives the same numbers', async (t) => {
  for (const [form, contents] of Object.entries({ clean: CLEAN, ...FORMS })) {
    t.same(
      read(contents),
      [
        [1000.5, 30],
        [-2, 0.25],
      ],
      form,
    );
  }
});

t.test('what is ambiguous or wrong is named, never guessed or skipped', async (t) => {
  t.throws(
    () => read('x\tz\n1,250\t3\n'),
    /line 2, column "x": "1,250" could have a decimal mark or grouped/,
  );
  t.throws(() => read('x;z\n1.250;3\n'), /"1.250" could have/);
  t.throws(() => read('x;z\n1.250;3,5\n'), /"1.250" could have/);
  t.same(read('x\tz\n1,250\t3\n', ','), [[1.25], [3]]);
  t.same(read('x\tz\n1,250\t3\n', '.'), [[1250], [3]]);
  t.throws(() => read('x;z\n1.5;2.5\n3,5;4\n'), /line 3.*decimal mark/);
  t.throws(() => read('x,z\n100,5,20,5\n'), /line 2 has 4 values.*decimal commas/);
  t.throws(() => read('1O0,5\n200,5\n'), /line 1.*"1O0" is not a number/);
  t.throws(() => read('x,z\n1,2\n#DIV/0!,5\n'), /line 3.*not a number/);
  t.throws(() => read('name,x,z\na,1,2\nTotal,1,2\n'), /line 3 looks like a total/);
  t.throws(() => read('x z\n1 2\n3\n4 5\n'), /line 3 has 1 value/);
  t.throws(() => read('x,z\n'), /no rows of numbers/);
});

t.test('any numbers round-trip through CSV and LAS', async (t) => {
  const number = fc.double({ min: -1e3, max: 1e9, noNaN: true }).map((value) => value + 0);
  const rows = fc.array(fc.tuple(number, number), { minLength: 1 });
  const property = fc.property(
    rows,
    fc.constantFrom(',', ';', '\t', ' ', ' | ', ', '),
    fc.boolean(),
    (values, separator, wrap) => {
      const text = [['x', 'z'], ...values].map((row) => row.join(separator)).join('\n');
      assert.deepEqual(read(separator === ';' ? text.replaceAll('.', ',') : text), transpose(values));
      const las = parseLas(lasFile(['DEPT.M', 'DT  .US/F  00 001'], values, wrap));
      assert.deepEqual(las.headings, ['DEPT (M)', 'DT (US/F)']);
      assert.deepEqual(
        [0, 1].map((column) => [...columnValues(las, column)]),
        transpose(values),
      );
    },
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 3, numRuns: 200 }));
});
