import { z } from 'zod';
import { jobSchema } from './job.js';

type Override = NonNullable<NonNullable<Parameters<typeof z.toJSONSchema>[1]>['override']>;

/** zod cannot see through the steps that forgive spelling, so each key is asked what it makes of being left out. */
const markAbsentKeys: Override = ({ zodSchema, jsonSchema }) => {
  if (!(zodSchema instanceof z.ZodObject)) return;
  jsonSchema.required = [];
  for (const [key, schema] of Object.entries(zodSchema.shape)) {
    const { success, data } = z.safeParse(schema, undefined);
    const property = jsonSchema.properties?.[key];
    if (!success) jsonSchema.required.push(key);
    else if (data !== undefined && typeof property === 'object') property.default = data;
  }
};

/** The job file's JSON Schema, for editors. Draft 7 is the one that they all read. */
export function jobJsonSchema(): object {
  return {
    ...z.toJSONSchema(jobSchema, { io: 'input', target: 'draft-7', override: markAbsentKeys }),
    title: 'gmsfem job',
  };
}
