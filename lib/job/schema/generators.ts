import { z } from 'zod';
import { LIMITS } from '../limits.js';
import {
  decimalMark,
  flag,
  lengths,
  list,
  mapping,
  numeric,
  optionalPart,
  path,
  point,
  positive,
  real,
  region,
  unit,
  whole,
  word,
} from './parts.js';
import { uniformRockShape } from './rock.js';

const between = (least: number, most: number): z.ZodType<number> => numeric(z.number().min(least).max(most));
const seed = whole(0, 2 ** 31 - 1)
  .optional()
  .describe('By default, the position in the list, from 1.');

/** Items that shared a seed would share their random numbers. */
function withSeeds<Item extends { seed?: number }>(items: Item[]): (Item & { seed: number })[] {
  return items.map((item, index) => ({ ...item, seed: item.seed ?? index + 1 }));
}

const fold = mapping({
  z: real.describe("The mean depth at the model's left edge, in metres."),
  dip: between(-89, 89).default(0).describe('Degrees below +x.'),
  amplitude: real.default(0).describe("A sine's height, in metres."),
  wavelength: positive.optional().describe("The sine's length, in metres."),
  phase: real.default(0).describe("The sine's phase at the model's left edge, in degrees."),
}).refine(
  ({ amplitude, wavelength }) => amplitude === 0 || wavelength,
  'has an amplitude, so it needs a wavelength.',
);

const curve = z
  .array(point)
  .min(2)
  .refine(
    (points) => points.every(({ x }, i) => i === 0 || x > points[i - 1].x),
    'must be in order of increasing x.',
  );

const elevations = mapping({
  file: path.describe('A table of x, and z or elevation.'),
  unit: unit('length').optional().describe('By default, what its header says, or m.'),
  decimal: decimalMark,
});

export const surfaceSchema = z.union([real, fold, curve, elevations, path.transform((file) => ({ file }))]);

const layer = mapping({
  top: z
    .union([real, fold, curve])
    .optional()
    .describe('A depth, a fold, or points to draw a smooth curve through.'),
  ...uniformRockShape,
});

const heterogeneity = mapping({
  correlation: lengths.describe('Correlation lengths, in metres.'),
  strength: between(0, 1).describe('The standard deviation of ln(speed): 0.05 is about 5%.'),
  density: between(-1, 1).default(0).describe('The same for the density, which follows the same field.'),
  type: word(['von-karman', 'gaussian']).default('von-karman'),
  hurst: numeric(z.number().positive().max(1)).default(0.5).describe('For von-karman. 0.5 is exponential.'),
  fluids: flag.optional().describe('Whether fluids vary too. By default, only if the model has no solid.'),
  region: region.optional(),
  seed,
});

const crackSet = mapping({
  count: whole(0, LIMITS.cracks),
  length: z
    .union([
      positive,
      z.tuple([positive, positive]).refine(([least, most]) => least <= most, 'must be [shortest, longest].'),
    ])
    .describe('Metres: one length, or [shortest, longest].'),
  dip: between(-180, 180).describe('Degrees below +x.'),
  spread: between(0, 90).default(0).describe('Dips are drawn uniformly within this many degrees of `dip`.'),
  width: whole(1, 1000).default(1).describe('Cells, before `refine`.'),
  stiffness: between(1e-6, 100)
    .optional()
    .describe("The share of the host's stiffness that a crack keeps. By default 0.01."),
  fill: z
    .union([word(['water', 'empty']), mapping(uniformRockShape)])
    .optional()
    .describe("What takes the host's place in a crack, instead of a `stiffness`."),
  region: region.optional(),
  seed,
})
  .refine(({ stiffness, fill }) => !(stiffness && fill), 'has both a stiffness and a fill. Keep one.')
  .transform((set) => (set.fill ? set : { ...set, stiffness: set.stiffness ?? 0.01 }));

const factor = between(1e-3, 1e3).default(1);
const box = mapping({
  region,
  scale: mapping({ vp: factor, vs: factor, rho: factor })
    .optional()
    .describe('Factors on the rock that is there.'),
  ...uniformRockShape,
});

/** In the order in which they are applied. */
export const generatorShape = {
  layers: optionalPart(list(layer, LIMITS.layers), []).describe('From the top down.'),
  heterogeneity: optionalPart(list(heterogeneity, LIMITS.items).transform(withSeeds), []).describe(
    'Random fields.',
  ),
  cracks: optionalPart(list(crackSet, LIMITS.items).transform(withSeeds), []).describe('Sets of cracks.'),
  boxes: optionalPart(list(box, LIMITS.items), []).describe('Regions whose rock is replaced or scaled.'),
};
