import type { z } from 'zod';
import { mapping, nonNegative, real } from './parts.js';

const component = real.default(0);

/** The keys of a shot that say what its source is, apart from where. */
export const sourceShape = {
  force: mapping({ x: component, z: component })
    .optional()
    .describe('N/m, times the wavelet. z points down.'),
  moment: mapping({ xx: component, zz: component, xz: component })
    .optional()
    .describe('N·m/m, times the wavelet. xx = zz > 0 is an explosion.'),
  width: nonNegative.optional().describe('The σ, in metres, of a Gaussian that spreads the source.'),
};

export type Mechanism = z.output<z.ZodObject<typeof sourceShape>>;

/** Why a source would make no waves, if it would not. */
export function mechanismFault({ force, moment }: Mechanism): string | undefined {
  if (Object.values({ ...force, ...moment }).some((value) => value !== 0)) return undefined;
  return 'needs a force or a moment that is not zero, such as `force: {x: 0, z: 1}`.';
}
