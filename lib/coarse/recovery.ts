import type { Functions } from '../basis/element-basis.js';
import { LINE, roundUp } from '../kernels/kernels.js';
import type { Machine } from '../kernels/machine.js';
import { elementRect } from '../basis/mesh.js';
import { remembered } from '../support/remembered.js';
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

/** Along one axis, an element's nodes that are wanted: their own indices, the snapshot's, and their shares of the node. */
function wantedNodes(
  start: number,
  cells: number,
  padding: number,
  modelCells: number,
  domainCells: number,
  stride: number,
): Record<'own' | 'places' | 'shares', number[]> {
  const [own, places, shares]: number[][] = [[], [], []];
  for (let i = 0; i <= cells; i++) {
    const node = start + i - padding;
    if (node < 0 || node > modelCells || node % stride !== 0) continue;
    const onFace = (i === 0 || i === cells) && start + i > 0 && start + i < domainCells;
    own.push(i);
    places.push(node / stride);
    shares.push(onFace ? 0.5 : 1);
  }
  return { own, places, shares };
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
  // An animation wants few of the nodes, and only those are computed.
  const alike = new Map<number, Recovery[]>();
  for (const snapshot of snapshots) remembered(alike, snapshot.stride, () => []).push(snapshot);
  for (let element = row * mesh.nx; element < (row + 1) * mesh.nx; element++) {
    const { x0, z0, nx, nz } = elementRect(mesh, element);
    let basis: Functions | undefined;
    for (const [stride, group] of alike) {
      const across = wantedNodes(x0, nx, domain.padding.left, grid.nx, domain.nx, stride);
      const down = wantedNodes(z0, nz, domain.padding.top, grid.nz, domain.nz, stride);
      const count = across.own.length;
      if (count * down.own.length === 0) continue;
      const nodes = down.own.flatMap((iz) => across.own.map((ix) => iz * (nx + 1) + ix));
      const length = Math.floor(grid.nx / stride) + 1;
      machine.arena.scoped(() => {
        const { fields, width } = fieldsAt(
          machine,
          (basis ??= space.basisOf(element)),
          starts[element],
          nodes,
          group,
        );
        group.forEach(({ extra, into }, s) => {
          const missing = extra?.fields.get(element);
          for (let i = 0; missing && i < 2 * nodes.length; i++) {
            const from = 4 * nodes[i >> 1] + 2 * (i & 1);
            fields[i * width + s] +=
              extra!.factors[0] * missing[from] + extra!.factors[1] * missing[from + 1];
          }
          for (let j = 0, from = s; j < down.own.length; j++) {
            for (let i = 0; i < count; i++, from += 2 * width) {
              const to = down.places[j] * length + across.places[i];
              const share = down.shares[j] * across.shares[i];
              into[to] += share * fields[from];
              into[to + into.length / 2] += share * fields[from + width];
            }
          }
        });
      });
    }
  }
}

/** Φ d at some of an element's nodes, as [node, component, snapshot] in rows of `width`. Its d are from `start` on. */
function fieldsAt(
  { arena, kernels }: Machine,
  { functions, size }: Functions,
  start: number,
  nodes: readonly number[],
  snapshots: readonly Recovery[],
): { fields: Float32Array; width: number } {
  const [rows, width] = [2 * nodes.length, roundUp(snapshots.length, LINE)];
  const [phi, weights, fields] = [rows * size, size * width, rows * width].map((length) =>
    arena.float32(length),
  );
  nodes.forEach((node, i) =>
    phi.data.set(functions.subarray(2 * node * size, 2 * (node + 1) * size), 2 * i * size),
  );
  snapshots.forEach(({ coefficients }, s) => {
    for (let j = 0; j < size; j++) weights.data[j * width + s] = coefficients[start + j];
  });
  kernels.gemm32(rows, width, size, phi.at, size, 1, weights.at, width, fields.at, width, 0);
  return { fields: fields.data, width };
}
