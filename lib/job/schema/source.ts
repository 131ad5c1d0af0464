import type { z } from 'zod';
import { mapping, nonNegative, real } from './parts.js';

const component = real.default(0);

/** The keys of a shot that say what its source is, apart from where. */
export const sourceShape = {
  force: mapping({ x: real.optional(), z: real.optional(), angle: real.optional(), size: real.optional() })
    .refine(
      ({ x, z, angle, size }) =>
        angle === undefined ? size === undefined : x === undefined && z === undefined,
      'must have either x and z, or an angle and perhaps a size.',
    )
    .transform(({ x = 0, z = 0, angle, size = 1 }) =>
      angle === undefined
        ? { x, z }
        : { x: size * Math.cos((angle * Math.PI) / 180), z: size * Math.sin((angle * Math.PI) / 180) },
    )
    .optional()
    .describe(
      'N/m, times the wavelet: components, or an angle in degrees from +x towards +z. z points down.',
    ),
  moment: mapping({ xx: component, zz: component, xz: component })
    .optional()
    .describe('N·m/m, times the wavelet. xx = zz > 0 is an explosion.'),
  width: nonNegative.optional().describe('The σ, in metres, of a Gaussian that spreads the source.'),
  halfWidth: nonNegative.optional().describe("The paper's measure of that Gaussian, in nodes."),
};

export type Mechanism = z.output<z.ZodObject<typeof sourceShape>>;

/** Why a source cannot be used, if it cannot. */
export function mechanismFault({ force, moment, width, halfWidth }: Mechanism): string | undefined {
  if (width !== undefined && halfWidth !== undefined) return 'has both width and halfWidth. Keep one.';
  if (Object.values({ ...force, ...moment }).some((value) => value !== 0)) return undefined;
  return 'needs a force or a moment that is not zero, such as `force: {x: 0, z: 1}`.';
}

/** Turns the paper's half-width η into σ = η / (2.5 √(2 ln 2)) cells. */
export function inMetres<S extends Mechanism>(
  { halfWidth, ...source }: S,
  spacing: number,
): Omit<S, 'halfWidth'> {
  return halfWidth ? { ...source, width: (spacing * halfWidth) / (2.5 * Math.sqrt(2 * Math.LN2)) } : source;
}
