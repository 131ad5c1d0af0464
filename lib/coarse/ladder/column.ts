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
import { layersOf, unknownCount } from '../../fine/unknowns.js';
import type { Machine } from '../../kernels/machine.js';
import { type Matter, matterOf } from '../../medium/medium.js';
import { inverseRoots, penaltyBound } from '../faces.js';
import { shareByMass } from '../traces.js';
import { SLIP } from '../vortices.js';
import { endTaps, forEachSlot, lineLength } from './line.js';
import type { LadderLoss } from './loss.js';

/** What follows from a column's own rock. Matrices are unpadded rows, and its vectors are [d or m, mode]. */
export interface ColumnShape {
  /** The component of each mode. Those across the side come first. The modes have unit mass in a plain cell. */
  components: number[];
  /** [unknown of a strip one cell wide, d or m, mode]: the field that a unit of each stands for. */
  fields: Float32Array;
  /** [slot of the line, mode]: the modes' mass times them. */
  dual: Float64Array;
  /** A plain cell's stiffness. */
  stiffness: Float64Array;
  /** Its K_Q, in lossy rock. */
  loss?: { stiffness: Float64Array; stiffening: number };
  ends: ColumnEnd[];
}

interface ColumnEnd {
  matter: Matter;
  density: number;
  /** In a fluid, the penalty on slipping past the next column. */
  slip: number;
  /** [component, mode]. */
  values: Float64Array;
  /** K times a cell's field, as [component, d or m, mode]. */
  forces: Float64Array;
}

/**
 * A fluid's vortices have no stiffness, and rounding a column's matrix to float32 could leave them less than none, so that
 * they would grow. Its diagonal is raised by this share, which is a few roundings.
 */
const ABOVE_ROUNDING = 4e-7;

/** `spans` holds the shapes of ux and of uz on the line of a strip one cell wide. */
export function shapeColumn(
  machine: Machine,
  strip: Patch,
  upright: boolean,
  spans: Float64Array[][],
  loss?: LadderLoss,
): ColumnShape {
  const order = upright ? [0, 1] : [1, 0];
  const components = order.flatMap((component) => spans[component].map(() => component));
  const [count, cells] = [components.length, strip.rho.length];
  const shapes = Float64Array.from(
    order.flatMap((component) => spans[component].flatMap((shape) => [...shape])),
  );
  const along = transpose(machine, fromRows(machine, shapes, lineLength(strip)));

  /** The fields on the strip that have a unit of d, and then of m, in each mode. */
  const spread = (modes: Matrix): Matrix => {
    const fields = zeros(machine, unknownCount(strip.grid, layersOf(strip)), 2 * count);
    forEachSlot(strip, upright, (unknown, slot, place) => {
      for (let j = 0, to = unknown * fields.stride; j < count; j++) {
        fields.data[to + count + j] = modes.data[slot * modes.stride + j];
        fields.data[to + j] = place * modes.data[slot * modes.stride + j];
      }
    });
    return fields;
  };
  /** What forces on the strip do to m in each slot, from a column on. */
  const gather = (forces: Matrix, first: number): Matrix => {
    const sums = zeros(machine, along.rows, 2 * count - first);
    forEachSlot(strip, upright, (unknown, slot) =>
      add(block(sums, slot, 1), block(forces, unknown, 1, first)),
    );
    return sums;
  };

  const inertia = gather(applyForm(machine, strip, 1, 0, spread(along)), count);
  const whiten = transpose(machine, inverseFactor(machine, gram(machine, along, inertia)));
  const modes = product(machine, along, whiten);
  const fields = spread(modes);
  const forces = applyForm(machine, strip, 0, 1, fields);
  const tractions = gather(forces, 0);
  const stiffness = rowsOf(gram(machine, fields, forces));
  for (let i = 0; strip.fluid && i < 2 * count; i++) stiffness[i * (2 * count + 1)] *= 1 + ABOVE_ROUNDING;
  return {
    components,
    fields: Float32Array.from(rowsOf(fields)),
    dual: rowsOf(product(machine, inertia, whiten)),
    stiffness,
    loss: loss && {
      stiffness: rowsOf(gram(machine, fields, applyForm(machine, loss.rock, 0, 1, fields))),
      stiffening: loss.stiffening,
    },
    ends: [0, cells - 1].map((cell, end) => {
      const values = zeros(machine, 2, count);
      for (const axis of [0, 1])
        for (const [slot, weight] of endTaps(strip, upright, end, axis))
          add(block(values, axis, 1), block(modes, slot, 1), weight);
      return {
        matter: matterOf(strip, cell),
        density: strip.rho[cell],
        slip: (SLIP * strip.c11[cell]) / cells,
        values: rowsOf(values),
        forces: rowsOf(block(tractions, 2 * end * cells, 2)),
      };
    }),
  };
}

/** An end's share of the jump J and of the mean traction G, as [component, d or m, mode], given the end that it meets. */
function endTraces(
  { ends, components }: ColumnShape,
  end: number,
  other: ColumnEnd,
): Record<'jump' | 'traction', Float64Array> {
  const { matter, density, values, forces } = ends[end];
  const [count, sign, share] = [components.length, 2 * end - 1, shareByMass(density, other.density)];
  const [jump, traction] = [0, 1].map(() => new Float64Array(4 * count));
  for (const axis of [0, 1]) {
    // A fluid slips across the side, and two fluids have the same ρ u that way.
    const isHeld = axis !== components[0] || (matter === 'solid' && other.matter === 'solid');
    const weight = isHeld ? 1 : matter === other.matter ? 2 * (1 - share) : 0;
    for (let j = 0; j < count; j++)
      jump[(2 * axis + 1) * count + j] = sign * weight * values[axis * count + j];
    for (let i = 2 * axis * count; isHeld && i < 2 * (axis + 1) * count; i++)
      traction[i] = sign * share * forces[i];
  }
  return { jump, traction };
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
  const mostTraction = (column: ColumnShape, end: number, other: ColumnShape): Matrix => {
    const { values, vectors } = spectrum(machine, column);
    const own = endTraces(column, end, other.ends[1 - end]).traction;
    const traction = product(machine, fromRows(machine, own, values.length), vectors);
    const most = outerGram(machine, scaleColumns(machine, traction, inverseRoots(values)));
    const { matter, slip } = column.ends[end];
    if (matter === 'fluid') most.data[column.components[0] * (most.stride + 1)] += slip / 2;
    return most;
  };
  const size = 2 * shape.components.length;
  const shares = neighbours.map((other, end) => {
    if (!other || shape.ends[end].matter === 'empty' || other.ends[1 - end].matter === 'empty')
      return undefined;
    const { jump, traction } = endTraces(shape, end, other.ends[1 - end]);
    const upper = add(mostTraction(shape, end, other), mostTraction(other, 1 - end, shape));
    factorise(upper);
    const g = fromRows(machine, traction, size);
    solveLower(g, upper);
    const share = toRows(new Float64Array(4 * size), product(machine, upper, fromRows(machine, jump, size)));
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
  // A fluid has no stiffness on one of them.
  const own = [largest([1, 0]), largest([0, 1])].map((value, i, both) => Math.max(value, 1e-4 * both[1 - i]));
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
