import type { GatherRequest } from '../survey/survey.js';
import type { Field, JobShot, Recording } from './job.js';

/** A gather of one shot. `name` is the stem of its files. */
export interface NamedRequest extends GatherRequest {
  name: string;
  /** What it is a component of. A fibre is a field of its own. */
  field: string;
  /** The name of its receivers, which gathers may share. */
  spread: string;
  unit: string;
}

type Component = [name: string, quantity: GatherRequest['quantity']];

function vector(letter: string): Component[] {
  return [
    [`${letter}x`, 'ux'],
    [`${letter}z`, 'uz'],
  ];
}

const STRAINS = (['exx', 'ezz', 'exz'] as const).map((name): Component => [name, name]);

const GATHERS: Record<Field, { unit: string; derivative: 0 | 1 | 2; components: Component[] }> = {
  displacement: { unit: 'm', derivative: 0, components: vector('u') },
  velocity: { unit: 'm/s', derivative: 1, components: vector('v') },
  acceleration: { unit: 'm/s²', derivative: 2, components: vector('a') },
  pressure: { unit: 'Pa', derivative: 0, components: [['pressure', 'pressure']] },
  strain: { unit: '', derivative: 0, components: STRAINS },
};

/** The source of a regular expression for the name of any gather. */
export const GATHER_NAME = Object.values(GATHERS)
  .flatMap(({ components }) => components.map(([name]) => name))
  .concat('fibre-\\d+')
  .join('|');

/** The gathers that a shot records. */
export function gatherRequests({ receivers, fibres }: JobShot, record: Recording): NamedRequest[] {
  const gathers = record.fields.flatMap((field): NamedRequest[] => {
    const { components, ...shared } = GATHERS[field];
    return components.map(([name, quantity]) => ({
      ...shared,
      field,
      name,
      quantity,
      receivers,
      spread: 'receivers',
    }));
  });
  fibres.forEach(({ channels, quantity }, k) => {
    const name = `fibre-${k + 1}`;
    const order =
      quantity === 'strain'
        ? ({ unit: '', derivative: 0 } as const)
        : ({ unit: 's⁻¹', derivative: 1 } as const);
    gathers.push({ ...order, name, field: name, spread: name, quantity: 'axial', receivers: channels });
  });
  return gathers.filter((gather) => gather.receivers.length > 0);
}
