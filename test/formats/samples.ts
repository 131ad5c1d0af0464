// Writes small files in each format from their specifications, sharing no code with the readers.
import { crc32, deflateRawSync } from 'node:zlib';

export type Lines = number[][];

function ibmBits(value: number): number {
  if (value === 0) return 0;
  let exponent = 64;
  let fraction = Math.abs(value);
  for (; fraction >= 1; exponent++) fraction /= 16;
  for (; fraction < 1 / 16; exponent--) fraction *= 16;
  return (value < 0 ? 2 ** 31 : 0) + exponent * 2 ** 24 + Math.floor(fraction * 2 ** 24);
}

/** `kind` is NumPy's, such as f4 or i2, or `ibm`. */
export function packed(values: number[], kind: string, little: boolean): Buffer {
  const size = kind === 'ibm' ? 4 : Number(kind[1]);
  const one = (value: number): Buffer => {
    const bytes = Buffer.alloc(8);
    if (kind === 'ibm') bytes.writeUInt32LE(ibmBits(value));
    else if (kind === 'f4') bytes.writeFloatLE(value);
    else if (kind === 'f8') bytes.writeDoubleLE(value);
    else bytes.writeBigInt64LE(BigInt(value));
    return little ? bytes.subarray(0, size) : bytes.subarray(0, size).reverse();
  };
  return Buffer.concat(values.map(one));
}

export function transpose(lines: Lines): Lines {
  return lines[0].map((_, k) => lines.map((line) => line[k]));
}

export function npyFile(rows: Lines, kind = 'f4', little = true, fortran = false): Buffer {
  const order = fortran ? 'True' : 'False';
  const text = `{'descr': '${little ? '<' : '>'}${kind}', 'fortran_order': ${order}, 'shape': (${rows.length}, ${rows[0].length}), }\n`;
  return Buffer.concat([
    Buffer.from('\x93NUMPY\x01\x00', 'latin1'),
    packed([text.length], 'u2', true),
    Buffer.from(text),
    packed((fortran ? transpose(rows) : rows).flat(), kind, little),
  ]);
}

export function npzFile(arrays: Record<string, Buffer>, deflate: boolean): Buffer {
  const shorts = (...values: number[]): Buffer => packed(values, 'u2', true);
  const longs = (...values: number[]): Buffer => packed(values, 'u4', true);
  let members = Buffer.alloc(0);
  let directory = Buffer.alloc(0);
  for (const [key, bytes] of Object.entries(arrays)) {
    const name = Buffer.from(`${key}.npy`);
    const data = deflate ? deflateRawSync(bytes) : bytes;
    const fields = [
      shorts(20, 0, deflate ? 8 : 0, 0, 33),
      longs(crc32(bytes), data.length, bytes.length),
      shorts(name.length, 0),
    ];
    const place = [shorts(0, 0, 0), longs(0, members.length)];
    directory = Buffer.concat([directory, Buffer.from('PK\x01\x02'), shorts(20), ...fields, ...place, name]);
    members = Buffer.concat([members, Buffer.from('PK\x03\x04'), ...fields, name, data]);
  }
  const count = Object.keys(arrays).length;
  const end = [
    Buffer.from('PK\x05\x06'),
    shorts(0, 0, count, count),
    longs(directory.length, members.length),
    shorts(0),
  ];
  return Buffer.concat([members, directory, ...end]);
}

export function suFile(traces: Lines, little: boolean, kind = 'f4'): Buffer {
  const header = Buffer.alloc(240);
  header.set(packed([traces[0].length], 'u2', little), 114);
  return Buffer.concat(traces.flatMap((trace) => [header, packed(trace, kind, little)]));
}

export const SEGY_CODES: Record<string, number> = {
  ibm: 1,
  i4: 2,
  i2: 3,
  f4: 5,
  f8: 6,
  i3: 7,
  i1: 8,
  i8: 9,
  u4: 10,
  u2: 11,
  u8: 12,
  u3: 15,
  u1: 16,
};

/** `texts` extended headers, which are counted in the binary header unless the last is `marked` as the end. */
export function segyFile(traces: Lines, kind = 'ibm', little = false, texts = 0, marked = false): Buffer {
  const header = Buffer.alloc(3600);
  header.set(packed([traces[0].length, 0, SEGY_CODES[kind]], 'u2', little), 3220);
  header.set(packed([marked && texts ? -1 : texts], 'i2', little), 3504);
  const extended = Buffer.alloc(3200 * texts, ' ');
  if (marked && texts) extended.write('((SEG: EndText))', 3200 * (texts - 1));
  return Buffer.concat([header, extended, suFile(traces, little, kind)]);
}

export function rsfHeader(lines: Lines, more: string): string {
  return `sfspike\tuser@host\n\tn1=1 n2=1 in="old.rsf@"\n\nsfput\n\tn1=${lines[0].length}\n\tn2=${lines.length} ${more}\n`;
}

export function rsfFile(lines: Lines, form: 'native' | 'xdr' | 'ascii' = 'native', more = ''): Buffer {
  const data =
    form === 'ascii'
      ? Buffer.from(lines.map((line) => line.join(' ')).join('\n'))
      : packed(lines.flat(), 'f4', form === 'native');
  return Buffer.concat([
    Buffer.from(`${rsfHeader(lines, `data_format="${form}_float" in="stdin" ${more}`)}\f\f\x04`),
    data,
  ]);
}

export function lasFile(curves: string[], rows: (number | string)[][], wrap = false): string {
  const data = rows.map(([depth, ...others]) => `${depth}${wrap ? '\n' : ' '}${others.join('  ')}`);
  const items = [
    '~Version',
    'VERS. 2.0 :',
    `WRAP. ${wrap ? 'YES' : 'NO'} :`,
    '~Well',
    'NULL.  -1234.5 : Null: none',
  ];
  return [
    ...items,
    '~Curve',
    ...curves.map((curve) => `${curve} : a curve`),
    '~Other',
    'Notes 1 2',
    '~A',
    ...data,
    '',
  ].join('\n');
}
