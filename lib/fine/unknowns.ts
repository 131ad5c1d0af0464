// How a rectangle's unknowns are numbered: [layer, z node, x node, axis]. The first layer has each node's ux and uz. A
// patch with fluid has a second, with ux on the edge below each node and uz on the edge to its right. A `component` is
// 2 × layer + axis. An unknown that no cell touches has no mass, and stays zero.
import type { Patch, Rect } from './domain.js';

type Extent = Pick<Rect, 'nx' | 'nz'>;

export function layersOf({ fluid }: Patch): 1 | 2 {
  return fluid ? 2 : 1;
}

export function unknownCount({ nx, nz }: Extent, layers: number): number {
  return 2 * layers * (nx + 1) * (nz + 1);
}

export function unknownAt({ nx, nz }: Extent, ix: number, iz: number, component: number): number {
  return 2 * (((component >> 1) * (nz + 1) + iz) * (nx + 1) + ix) + (component & 1);
}

/** Where each unknown of a part, with so many layers, lies among those of the whole. */
export function unknownsIn(whole: Extent, part: Rect, layers: number): Int32Array {
  const places = new Int32Array(unknownCount(part, layers));
  for (let layer = 0, at = 0; layer < layers; layer++) {
    for (let iz = 0; iz <= part.nz; iz++) {
      const first = unknownAt(whole, part.x0, part.z0 + iz, 2 * layer);
      for (let i = 0; i < 2 * (part.nx + 1); i++) places[at++] = first + i;
    }
  }
  return places;
}
