import type { Functions } from '../basis/element-basis.js';
import { LINE, roundUp } from '../kernels/kernels.js';
import type { Machine } from '../kernels/machine.js';
import { elementRect } from '../basis/mesh.js';
import type { Space } from './space.js';

/** A coarse field to be drawn on the model's fine nodes. */
export interface Recovery {
  /** In SI units. */
  coefficients: Float32Array;
  /** Two fine fields on some elements, as [fine unknown, field], to be added times their `factors`. */
  extra?: { fields: Map<number, Float32Array>; factors: number[] };
  stride: number;
  /** [component, z node, x node] for every `stride`-th node. */
  into: Float32Array;
}

/** Along one axis, an element's nodes that are wanted: its own index, the snapshot's, and its share of the node. */
function wantedNodes(
  start: number,
  cells: number,
  padding: number,
  modelCells: number,
  domainCells: number,
  stride: number,
): number[][] {
  const nodes: number[][] = [];
  for (let i = 0; i <= cells; i++) {
    const node = start + i - padding;
    const onFace = (i === 0 || i === cells) && start + i > 0 && start + i < domainCells;
    if (node >= 0 && node <= modelCells && node % stride === 0)
      nodes.push([i, node / stride, onFace ? 0.5 : 1]);
  }
  return nodes;
}

/**
 * Adds one row of elements to each snapshot. A node on a face gets the mean of its elements, so neighbouring
 * rows must not be done at the same time.
 */
export function recoverRow(
  machine: Machine,
  space: Space<Functions>,
  starts: Int32Array,
  row: number,
  snapshots: readonly Recovery[],
): void {
  const { domain, mesh } = space;
  const { grid } = domain.medium;
  const width = roundUp(snapshots.length, LINE);
  for (let element = row * mesh.nx; element < (row + 1) * mesh.nx; element++) {
    const { x0, z0, nx, nz } = elementRect(mesh, element);
    const columns = (stride: number): number[][] =>
      wantedNodes(x0, nx, domain.padding.left, grid.nx, domain.nx, stride);
    const rows = (stride: number): number[][] =>
      wantedNodes(z0, nz, domain.padding.top, grid.nz, domain.nz, stride);
    if (columns(1).length === 0 || rows(1).length === 0) continue;
    machine.arena.scoped(() => {
      const { functions } = space.basisOf(element);
      const size = starts[element + 1] - starts[element];
      const unknowns = functions.length / size;
      const [phi, weights, fields] = [functions.length, size * width, unknowns * width].map((length) =>
        machine.arena.float32(length),
      );
      phi.data.set(functions);
      snapshots.forEach(({ coefficients }, s) => {
        for (let j = 0; j < size; j++) weights.data[j * width + s] = coefficients[starts[element] + j];
      });
      machine.kernels.gemm32(unknowns, width, size, phi.at, size, 1, weights.at, width, fields.at, width, 0);
      snapshots.forEach(({ extra, stride, into }, s) => {
        extra?.fields
          .get(element)
          ?.forEach((value, i) => (fields.data[(i >> 1) * width + s] += extra.factors[i & 1] * value));
        const across = columns(stride);
        const length = Math.floor(grid.nx / stride) + 1;
        for (const [iz, toZ, shareZ] of rows(stride)) {
          for (const node of across) {
            const from = 2 * (iz * (nx + 1) + node[0]) * width + s;
            const to = toZ * length + node[1];
            into[to] += shareZ * node[2] * fields.data[from];
            into[to + into.length / 2] += shareZ * node[2] * fields.data[from + width];
          }
        }
      });
    });
  }
}
