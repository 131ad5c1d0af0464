import { z } from 'zod';
import { FIBRE_QUANTITIES, FIELDS, FORMATS } from '../job.js';
import { LIMITS } from '../limits.js';
import {
  decimalMark,
  flag,
  list,
  unit,
  mapping,
  nonNegative,
  path,
  positive,
  real,
  whole,
  word,
} from './parts.js';
import { sourceShape } from './source.js';

/** How to read a table, for what the table does not say itself. */
const tableShape = {
  file: path.optional().describe('A table in CSV or plain text, relative to the job file.'),
  decimal: decimalMark,
};

/** The ways to say how far down a point is. */
const levelShape = {
  z: real.optional().describe('Metres down.'),
  depth: nonNegative.optional().describe('In place of z: metres below the surface of the rock or water.'),
  belowSeabed: real
    .optional()
    .describe('In place of z: metres below the first solid, or above it if negative.'),
};
export type Level = z.output<z.ZodObject<typeof levelShape>>;

const point = mapping({ x: real, ...levelShape });

/** One point, a line of them, or a table. */
const placesShape = {
  x: real.optional().describe('Metres to the right.'),
  ...levelShape,
  from: point.optional().describe('The first point of a line.'),
  to: point.optional().describe('The last point of a line.'),
  count: whole(1, Math.max(LIMITS.shots, LIMITS.receivers)).optional().describe('Points on the line.'),
  ...tableShape,
  unit: unit('length')
    .optional()
    .describe("The unit of the table's x and z. By default, what its header says, or m."),
};
export type Places = z.output<z.ZodObject<typeof placesShape>>;

const table = path.transform((file) => ({ file }));

const shot = mapping({ ...placesShape, ...sourceShape });
export type ShotEntry = z.output<typeof shot>;
export const shotsSchema: z.ZodType<ShotEntry[]> = list(z.union([shot, table]), LIMITS.shots, 1);

const receiver = mapping({
  ...placesShape,
  moveWithShot: flag
    .optional()
    .describe("x is an offset from each shot's x. z, depth or belowSeabed stays as it is."),
  dropOutside: flag.optional().describe('Leave out the receivers that fall outside the model.'),
});
export type ReceiverEntry = z.output<typeof receiver>;
export const receiversSchema: z.ZodType<ReceiverEntry[]> = list(z.union([receiver, table]), LIMITS.receivers);

const fibre = mapping({
  from: point.describe("The fibre's first end."),
  to: point.describe("The fibre's last end."),
  gauge: positive.describe('The metres of fibre over which a channel averages.'),
  spacing: positive.optional().describe('Metres between channels. By default, the gauge length.'),
  quantity: word(FIBRE_QUANTITIES).default('strain'),
});
export type FibreEntry = z.output<typeof fibre>;
export const fibresSchema = list(fibre, LIMITS.items);

export const waveletSchema = mapping({
  ricker: positive.optional().describe("A Ricker wavelet's peak frequency, in Hz."),
  delay: nonNegative
    .optional()
    .describe("Seconds to a Ricker's peak (by default 1.5 / ricker), or added to a table's times."),
  lowPass: positive
    .optional()
    .describe(
      'The corner, in Hz, of a causal 8-pole Butterworth filter that smooths the wavelet. It delays it by about 0.82 / lowPass seconds.',
    ),
  ...tableShape,
  unit: unit('time')
    .optional()
    .describe("The unit of the table's times. By default, what its header says, or s."),
  samples: z
    .preprocess(
      (value) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value),
      z.array(real).min(4).max(LIMITS.samples),
    )
    .optional()
    .describe('The amplitudes themselves, in place of a file.'),
  interval: positive.optional().describe('Seconds between samples that have no column of times.'),
});
export type WaveletEntry = z.output<typeof waveletSchema>;

const unique = <Item>(items: Item[]): Item[] => [...new Set(items)];

export const recordSchema = mapping({
  duration: positive.describe('Seconds.'),
  interval: positive.describe('Seconds between the samples of a trace.'),
  fields: list(word(FIELDS), LIMITS.items, 1).transform(unique).prefault(['displacement']),
  snapshots: list(nonNegative, LIMITS.snapshots).prefault([]).describe('Times, in seconds.'),
  formats: list(word(FORMATS), LIMITS.items, 1).transform(unique).prefault(['npy']),
});
