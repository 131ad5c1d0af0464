import { z } from 'zod';
import { DEFAULT_SOLVER, METHODS, type SolverSettings } from '../../solver/problem.js';
import { mapping, numeric, positive, whole, word } from './parts.js';

const auto = word(['auto']);
const cells = whole(2, 1024);

const basis = mapping({
  type: word(['trained']).default('trained'),
  count: whole(1, 2000)
    .optional()
    .describe('Functions in every element. By default, as many as the tolerance needs.'),
});

export const solverSchema: z.ZodType<SolverSettings> = mapping({
  method: word(METHODS).default(DEFAULT_SOLVER.method),
  tolerance: numeric(z.number().positive().lt(1))
    .default(DEFAULT_SOLVER.tolerance)
    .describe('The relative L2 error aimed at, against cg-fem on the same grid.'),
  element: word(['tuned']).default(DEFAULT_SOLVER.element),
  coarseCells: z
    .union([auto, cells.transform((count) => ({ x: count, z: count })), mapping({ x: cells, z: cells })])
    .default(DEFAULT_SOLVER.coarseCells)
    .describe('Cells along each side of a coarse element.'),
  basis: basis.prefault({}),
  penalty: auto.default(DEFAULT_SOLVER.penalty),
  timeStep: z.union([auto, positive]).default(DEFAULT_SOLVER.timeStep).describe('Seconds.'),
  timeOrder: z.literal([2, 4]).default(DEFAULT_SOLVER.timeOrder),
});
