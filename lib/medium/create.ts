import { InputError } from '../support/errors.js';
import { grouped, listed } from '../support/wording.js';
import type { Fault } from './faults.js';
import { allocateMedium, type Grid, type Medium, type Point } from './medium.js';
import { type CellValues, fillMedium, keyFaults, ROCK_KEYS, type RockDescription } from './rock.js';
import { gridFault } from './size.js';

/** nx × nz cells, `spacing` metres wide and high, whose top left corner is at `origin` (by default 0, 0). */
export interface MediumDescription extends RockDescription<CellValues> {
  nx: number;
  nz: number;
  spacing: number | Point;
  origin?: Point;
}

function refuse(faults: Fault[]): void {
  if (faults.length === 0) return;
  throw new InputError(faults.map(({ key, message }) => `${key ?? 'medium'}: ${message}`).join('\n'));
}

/** A validated medium from numbers and [z, x] arrays, in SI units and degrees. The arrays are not changed. */
export function createMedium(description: MediumDescription): Medium {
  const { nx, nz, spacing, origin = { x: 0, z: 0 }, ...rock } = description;
  const { x: dx, z: dz } = typeof spacing === 'object' ? spacing : { x: spacing, z: spacing };
  const grid: Grid = { nx, nz, dx, dz, origin: { ...origin } };
  const problem = gridFault(grid);
  if (problem) refuse([{ message: problem }]);

  const misfits = Object.entries(rock).flatMap(([key, values]): Fault[] => {
    if (!(ROCK_KEYS as readonly string[]).includes(key)) {
      return [{ key, message: `is not a property of rock. Use ${listed(ROCK_KEYS)}.` }];
    }
    if (values === undefined || typeof values === 'number' || values?.length === nx * nz) return [];
    return [{ key, message: `must be a number, or one flat array of nz × nx = ${grouped(nx * nz)} values.` }];
  });
  refuse([...misfits, ...keyFaults(rock)]);

  const medium = allocateMedium(grid);
  refuse(fillMedium(medium, rock));
  return medium;
}
