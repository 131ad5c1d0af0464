// Behind each element on an absorbing side lies a column of the ladder. Its field is a few modes along the side
// times a value at every node across it. A cell of stretch σ has the energy of a plain cell in d / √σ and √σ m, where d
// and m are the difference and the mean of its two nodes. So one small matrix serves all of a column's cells.
import { factorise, inverseFactor, solveLower } from '../../algebra/cholesky.js';
import { symmetricEigen } from '../../algebra/eigen.js';
import {
  add,
  block,
  copy,
  fromRows,
  gram,
  innerProduct,
  type Matrix,
  outerGram,
  product,
  rowsOf,
  scaleColumns,
  toRows,
  transpose,
  zeros,
} from '../../algebra/matrix.js';
import type { Patch } from '../../fine/domain.js';
import { applyForm } from '../../fine/element.js';
import type { Machine } from '../../kernels/machine.js';
import { inverseRoots, penaltyBound } from '../faces.js';
import type { LadderLoss } from './loss.js';

/** What follows from a column's own rock. Matrices are unpadded rows, and its vectors are [d or m, mode]. */
export interface ColumnShape {
  /** The component of each mode. Those across the side come first. The modes have unit mass in a plain cell. */
  components: number[];
  /** [node along the side, component, mode]: the modes, and their mass times them. */
  modes: Float64Array;
  dual: Float64Array;
  /** A plain cell's stiffness. */
  stiffness: Float64Array;
  /** Its K_Q, in lossy rock. */
  loss?: { stiffness: Float64Array; stiffening: number };
  /** At each end, as [component, d or m, mode]: its share of the jump J, and of the mean traction G. */
  ends: { jump: Float64Array; traction: Float64Array }[];
}

/** Where a node along a strip, on its low (0) or high (1) edge, keeps a component among the strip's unknowns. */
function unknownOf({ grid }: Patch, upright: boolean, node: number, edge: number, component: number): number {
  return 2 * (upright ? 2 * node + edge : edge * (grid.nx + 1) + node) + component;
}

/** `spans` holds the shapes of ux and of uz on the nodes of a strip one cell wide. */
export function shapeColumn(
  machine: Machine,
  strip: Patch,
  upright: boolean,
  spans: Float64Array[][],
  loss?: LadderLoss,
): ColumnShape {
  const order = upright ? [0, 1] : [1, 0];
  const components = order.flatMap((component) => spans[component].map(() => component));
  const [count, nodes] = [components.length, strip.rho.length + 1];
  const along = zeros(machine, 2 * nodes, count);
  order
    .flatMap((component) => spans[component])
    .forEach((shape, j) =>
      shape.forEach((value, node) => (along.data[(2 * node + components[j]) * along.stride + j] = value)),
    );

  /** The fields on the strip that have a unit of d, and then of m, in each mode. */
  const spread = (modes: Matrix): Matrix => {
    const fields = zeros(machine, 4 * nodes, 2 * count);
    for (let row = 0; row < 4 * nodes; row++) {
      const [from, edge] = [row >> 1, row & 1];
      const to = unknownOf(strip, upright, from >> 1, edge, from & 1) * fields.stride;
      for (let j = 0; j < count; j++) {
        fields.data[to + count + j] = modes.data[from * modes.stride + j];
        fields.data[to + j] = (edge - 0.5) * modes.data[from * modes.stride + j];
      }
    }
    return fields;
  };
  /** What forces on the strip do to m at each node: the sum over both edges, from a column on. */
  const gather = (forces: Matrix, first: number): Matrix => {
    const sums = zeros(machine, 2 * nodes, 2 * count - first);
    for (let row = 0; row < 4 * nodes; row++) {
      const from = unknownOf(strip, upright, row >> 2, row & 1, (row >> 1) & 1) * forces.stride + first;
      for (let j = 0; j < sums.columns; j++) sums.data[(row >> 1) * sums.stride + j] += forces.data[from + j];
    }
    return sums;
  };

  const inertia = gather(applyForm(machine, strip, 1, 0, spread(along)), count);
  const whiten = transpose(machine, inverseFactor(machine, gram(machine, along, inertia)));
  const modes = product(machine, along, whiten);
  const fields = spread(modes);
  const forces = applyForm(machine, strip, 0, 1, fields);
  const tractions = gather(forces, 0);
  return {
    components,
    modes: rowsOf(modes),
    dual: rowsOf(product(machine, inertia, whiten)),
    stiffness: rowsOf(gram(machine, fields, forces)),
    loss: loss && {
      stiffness: rowsOf(gram(machine, fields, applyForm(machine, loss.rock, 0, 1, fields))),
      stiffening: loss.stiffening,
    },
    ends: [0, nodes - 1].map((node, end) => {
      const [jump, traction] = [0, 1].map(() => new Float64Array(4 * count));
      for (let i = 0; i < 4 * count; i++) {
        const [row, j, sign] = [2 * node + Number(i >= 2 * count), i % (2 * count), 2 * end - 1];
        traction[i] = (sign / 2) * tractions.data[row * tractions.stride + j];
        if (j >= count) jump[i] = sign * modes.data[row * modes.stride + j - count];
      }
      return { jump, traction };
    }),
  };
}

/** A column's stiffness as Λ, and the vectors that make it so. */
function spectrum(
  machine: Machine,
  { stiffness, components }: ColumnShape,
): { values: Float32Array; vectors: Matrix } {
  const size = 2 * components.length;
  const { values, vectors } = symmetricEigen(machine, fromRows(machine, stiffness, size), 'ascending');
  return { values: Float32Array.from(values, (value) => Math.max(0, value)), vectors: vectors(size) };
}

/**
 * Columns are joined as elements are (see faces.ts), cell by cell, at the middle of each cell's edge. Gives a column's
 * share [j or g, component, d or m, mode] at each end that has a neighbour, and the least γ that is safe for it.
 */
export function joinColumn(
  machine: Machine,
  shape: ColumnShape,
  neighbours: readonly (ColumnShape | undefined)[],
): { shares: (Float64Array | undefined)[]; penaltyBound: number } {
  const mostTraction = (column: ColumnShape, end: number): Matrix => {
    const { values, vectors } = spectrum(machine, column);
    const traction = product(machine, fromRows(machine, column.ends[end].traction, values.length), vectors);
    return outerGram(machine, scaleColumns(machine, traction, inverseRoots(values)));
  };
  const size = 2 * shape.components.length;
  const shares = neighbours.map((other, end) => {
    if (!other) return undefined;
    const upper = add(mostTraction(shape, end), mostTraction(other, 1 - end));
    factorise(upper);
    const g = fromRows(machine, shape.ends[end].traction, size);
    solveLower(g, upper);
    const share = toRows(
      new Float64Array(4 * size),
      product(machine, upper, fromRows(machine, shape.ends[end].jump, size)),
    );
    toRows(share.subarray(2 * size), g);
    return share;
  });
  const { values, vectors } = spectrum(machine, shape);
  const turned = shares.flatMap((share) =>
    share ? { modes: 2, rows: rowsOf(product(machine, fromRows(machine, share, size), vectors)) } : [],
  );
  return { shares, penaltyBound: penaltyBound(machine, values, turned) };
}

/** The stiffness on d is bounded by this many times its own, which leaves room for its coupling with m, and for corners. */
export const ROOM = 4;

/** For each component, the factor on I in a matrix that is no less than `form` and is nearly as small. */
function boundByComponent(machine: Machine, form: Matrix, components: readonly number[]): number[] {
  const largest = (scales: number[]): number => {
    const factors = components.map((component) => scales[component]);
    const scaled = scaleColumns(machine, transpose(machine, scaleColumns(machine, form, factors)), factors);
    return symmetricEigen(machine, scaled, 'descending').values[0];
  };
  const own = [largest([1, 0]), largest([0, 1])];
  const coupling = largest(own.map((value) => 1 / Math.sqrt(value)));
  return own.map((value) => coupling * value);
}

/**
 * Squared angular frequencies, for each component, such that a cell's energy with that of its faces is at most
 * `across` d² + `along` m². `across` is at least `least`.
 */
export function boundColumn(
  machine: Machine,
  { stiffness, components, loss }: ColumnShape,
  faces: readonly { share: Float64Array; gamma: number }[],
  least: readonly number[],
): { across: number[]; along: number[] } {
  const count = components.length;
  const stiffening = loss?.stiffening ?? 1;
  const energy = copy(machine, fromRows(machine, stiffness, 2 * count), stiffening);
  // γ j² − 2 j g is at most γ (j − g / γ)², and the square of two shares at most twice the sum of their squares.
  for (const { share, gamma } of faces) {
    const flux = fromRows(
      machine,
      share.subarray(0, 4 * count).map((j, i) => j - share[4 * count + i] / gamma),
      2 * count,
    );
    add(energy, innerProduct(machine, flux, flux), 2 * gamma);
  }
  const part = (row: number, column: number): Matrix =>
    copy(machine, block(energy, row * count, count, column * count, count));
  const across = boundByComponent(machine, part(0, 0), components).map((value, i) =>
    Math.max(ROOM * value, stiffening * least[i]),
  );
  const slack = copy(machine, part(0, 0), -1);
  components.forEach((component, j) => (slack.data[j * (slack.stride + 1)] += across[component]));
  const coupling = product(machine, inverseFactor(machine, slack), part(0, 1));
  const remainder = add(part(1, 1), gram(machine, coupling, coupling));
  return { across, along: boundByComponent(machine, remainder, components) };
}
