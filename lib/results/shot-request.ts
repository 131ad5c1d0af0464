import type { Field, Job } from '../job/job.js';
import type { Gather } from '../report/gather-figure.js';
import type { GatherRequest, Shot } from '../survey/survey.js';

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

export interface ShotRequest extends Shot {
  gathers: readonly NamedRequest[];
}

/** What the job asks of a solver for the shot with this number. */
export function shotRequest({ shots, record }: Job, number: number): ShotRequest {
  const { source, receivers, fibres } = shots[number - 1];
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
  return {
    source,
    gathers: gathers.filter((gather) => gather.receivers.length > 0),
    snapshots: record.snapshots.map((time) => ({ time, stride: 1 })),
  };
}

export type RecordedGather = NamedRequest & Gather;

/** Joins a solver's traces to the request that they answer. */
export function recordedGathers(
  request: ShotRequest,
  interval: number,
  traces: Float32Array[],
): RecordedGather[] {
  return request.gathers.map((gather, k) => ({ ...gather, interval, values: traces[k] }));
}
