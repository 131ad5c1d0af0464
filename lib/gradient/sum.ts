import { type Grid, PROPERTIES, type Property } from '../medium/medium.js';

/** What some shots add up to. Each plane is [z, x] on the solver's cells. */
export interface GradientSum {
  misfit: number;
  /** The misfit's derivative by each cell's stiffnesses and density, with the other six and Q fixed. */
  planes: Record<Property, Float64Array>;
  /** The shots' strain energy per unit volume, integrated over time. */
  illumination?: Float64Array;
}

export function emptySum({ nx, nz }: Grid, illumination = false): GradientSum {
  const planes = Object.fromEntries(PROPERTIES.map((name) => [name, new Float64Array(nx * nz)]));
  return {
    misfit: 0,
    planes: planes as GradientSum['planes'],
    ...(illumination && { illumination: new Float64Array(nx * nz) }),
  };
}

export function addSum(into: GradientSum, part: GradientSum): void {
  const add = (to: Float64Array, from: Float64Array): void => {
    for (let cell = 0; cell < to.length; cell++) to[cell] += from[cell];
  };
  into.misfit += part.misfit;
  for (const name of PROPERTIES) add(into.planes[name], part.planes[name]);
  if (into.illumination) add(into.illumination, part.illumination!);
}
