import { z } from 'zod';
import type { Dimension } from '../units.js';
import { decimalMark, mapping, nonNegative, numeric, path, positive, real, unit } from './parts.js';
import { qFrequency } from './rock.js';

const name = z.string().min(1).describe("A column's heading, or a LAS mnemonic.");

function column(...dimensions: Dimension[]): z.ZodType<string | { column?: string; unit?: string }> {
  return z.union([name, mapping({ column: name.optional(), unit: unit(...dimensions).optional() })]);
}

const log = mapping({
  file: path,
  depth: column('length').optional(),
  vp: z
    .union([positive, column('speed', 'slowness')])
    .optional()
    .describe('A column of speed or slowness, or m/s.'),
  vs: z
    .union([nonNegative, column('speed', 'slowness')])
    .optional()
    .describe('A column of speed or slowness, or m/s.'),
  vpvs: numeric(z.number().gt(1)).optional().describe('A constant vp / vs, for a log with no shear curve.'),
  rho: z
    .union([positive, column('density')])
    .optional()
    .describe('A column of density, or kg/m³.'),
  qp: z
    .union([positive, column('quality')])
    .optional()
    .describe('A column of the Q of P waves, or one value.'),
  qs: z
    .union([positive, column('quality')])
    .optional()
    .describe('A column of the Q of S waves, or one value.'),
  qFrequency,
  missing: real.optional().describe('The number that stands for a missing value.'),
  decimal: decimalMark,
}).refine(({ vs, vpvs }) => vs === undefined || vpvs === undefined, 'has both vs and vpvs. Keep one.');

export type LogEntry = z.output<typeof log>;

export const logSchema: z.ZodType<LogEntry> = z.union([log, path.transform((file) => ({ file }))]);
