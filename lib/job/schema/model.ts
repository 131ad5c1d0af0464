import type { z } from 'zod';
import { LIMITS } from '../limits.js';
import { generatorShape, surfaceSchema } from './generators.js';
import { logSchema } from './log.js';
import { lengths, mapping, positive, real, region, whole } from './parts.js';
import { cellRockShape, qFrequency } from './rock.js';

export const modelSchema = mapping({
  spacing: lengths.describe("A cell's width and height, in metres."),
  origin: mapping({ x: real.optional(), z: real.optional() })
    .optional()
    .describe('The top left corner of the first cell, in metres.'),
  size: mapping({ x: positive.optional(), z: positive.optional() })
    .optional()
    .describe('Metres. Needed when no file gives the shape.'),
  ...cellRockShape,
  qFrequency,
  log: logSchema.optional().describe('A well log in CSV or LAS, which becomes flat layers.'),
  ...generatorShape,
  surface: surfaceSchema.optional().describe('The top of the ground or the sea. All above it is empty.'),
  crop: region.optional().describe('The part to keep, in the coordinates of the whole model.'),
  refine: whole(1, LIMITS.refine).default(1).describe('Splits each cell n × n.'),
});

export type ModelEntry = z.output<typeof modelSchema>;
