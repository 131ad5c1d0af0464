import { z } from 'zod';
import { jobSchema } from './job.js';

/** The job file's JSON Schema, for editors. Draft 7 is the one that they all read. */
export function jobJsonSchema(): object {
  return { ...z.toJSONSchema(jobSchema, { io: 'input', target: 'draft-7' }), title: 'gmsfem job' };
}
