import { z } from 'zod';
import { DEFAULT_BOUNDARIES } from '../../solver/problem.js';
import { modelSchema } from './model.js';
import { mapping, optionalPart, word } from './parts.js';
import { solverSchema } from './solver.js';
import { fibresSchema, receiversSchema, recordSchema, shotsSchema, waveletSchema } from './survey.js';

const side = word(['free', 'absorbing', 'fixed', 'sliding']);

export const jobShape = {
  $schema: z.string().optional().describe('Tells an editor where the JSON Schema is.'),
  model: modelSchema.describe('The rock. x points right and z points down.'),
  boundaries: optionalPart(
    mapping({
      top: side.default(DEFAULT_BOUNDARIES.top),
      bottom: side.default(DEFAULT_BOUNDARIES.bottom),
      left: side.default(DEFAULT_BOUNDARIES.left),
      right: side.default(DEFAULT_BOUNDARIES.right),
    }),
    {},
  ),
  wavelet: waveletSchema.describe('The time function of every source that has none of its own.'),
  shots: shotsSchema.describe('Points, lines and tables of sources.'),
  receivers: optionalPart(receiversSchema, []).describe('Points, lines and tables of receivers.'),
  fibres: optionalPart(fibresSchema, []).describe('Straight fibres that record strain along themselves.'),
  record: recordSchema,
  solver: optionalPart(solverSchema, {}),
};

export const jobSchema = mapping(jobShape);

export type JobEntry = z.output<typeof jobSchema>;
