// An element's ladders in its worker's arena: the matrices once, and the state for each batch.
import type { ColumnBlock, LadderBlock } from '../coarse/ladder/blocks.js';
import { endsOf } from '../coarse/ladder/columns.js';
import { dampingPerStep } from '../coarse/ladder/masses.js';
import type { Rungs } from '../fine/domain.js';
import { type Arena, Struct, wordsIn } from '../kernels/arena.js';
import { LINE, roundUp } from '../kernels/kernels.js';
import { CHUNK, COLUMN_RECORD, CORNER_RECORD, FACE_ROWS, LADDER_RECORD } from '../kernels/ladder-layout.js';
import { FACE_RECORD } from '../kernels/layout.js';
import type { Machine } from '../kernels/machine.js';
import { remembered } from '../support/remembered.js';
import { placeMatrix } from './placement.js';

const [COLUMN_WORDS, FACE_WORDS, CORNER_WORDS] = [COLUMN_RECORD, FACE_RECORD, CORNER_RECORD].map(wordsIn);

function cellLanes({ stretch }: Rungs, lanes: number): number {
  return roundUp(stretch.length * lanes, CHUNK);
}

/** The numbers on the face between two columns. */
export function columnFaceLength(rungs: Rungs, lanes: number): number {
  return FACE_ROWS * cellLanes(rungs, lanes);
}

function place(arena: Arena, values: ArrayLike<number>): number {
  const { at, data } = arena.float32(values.length);
  data.set(values);
  return at;
}

/** A `COLUMN_RECORD`'s matrix, in units of the step, and whether its two groups are coupled. */
function cellMatrix(
  { components, stiffness, faces }: ColumnBlock,
  timeStep: number,
): { matrix: Float32Array; tilted: boolean } {
  const modes = components.length;
  const height = modes + FACE_ROWS;
  const matrix = new Float32Array(4 * height ** 2);
  const rowOf = (unknown: number): number => {
    const isAcross = components[unknown % modes] === components[0];
    return (unknown % modes) + (isAcross === unknown < modes ? 0 : height);
  };
  const largest = [0, 0];
  const set = (row: number, column: number, value: number): void => {
    matrix[row * 2 * height + column] = matrix[column * 2 * height + row] = value;
    const coupling = Number(row < height !== column < height);
    largest[coupling] = Math.max(largest[coupling], Math.abs(value));
  };
  stiffness.forEach((value, i) =>
    set(rowOf(Math.floor(i / (2 * modes))), rowOf(i % (2 * modes)), value * timeStep ** 2),
  );
  faces.forEach((face, end) =>
    face?.share.forEach((value, i) => {
      const row = Math.floor(i / (2 * modes));
      set(
        (row % 2 === components[0] ? height : 0) + modes + 2 * end + (row >> 1),
        rowOf(i % (2 * modes)),
        value * timeStep,
      );
    }),
  );
  return { matrix, tilted: largest[1] > 1e-8 * largest[0] };
}

/** What the ladders of one batch share: their factors, and working space. */
export class LadderSpace {
  readonly states: Float32Array[] = [];
  private readonly made = new Map<string, number>();

  constructor(
    readonly arena: Arena,
    readonly lanes: number,
    private readonly timeStep: number,
  ) {}

  factors({ side, rungs }: ColumnBlock): number {
    return remembered(this.made, `factors ${side}`, () => {
      const length = cellLanes(rungs, this.lanes);
      const factors = new Float32Array(3 * length);
      dampingPerStep(rungs, this.timeStep).forEach((damping, n) => {
        const root = Math.sqrt(rungs.stretch[n]);
        [(side & 1 ? 1 : -1) / root, root / 2, (damping * root ** 2) / 4].forEach((factor, row) =>
          factors.fill(factor, row * length + n * this.lanes, row * length + (n + 1) * this.lanes),
        );
      });
      return place(this.arena, factors);
    });
  }

  /** Room for u, v and a. */
  state(length: number): number {
    const { at, data } = this.arena.float32(3 * length);
    this.states.push(data);
    return at;
  }

  /** Elements are swept one at a time, so all columns of a size on one side can work in the same memory. */
  work(name: string, length: number): number {
    return remembered(this.made, `${name} ${length}`, () => this.arena.float32(length).at);
  }
}

/** Gives a column's face at one of its element's sides a place among the face numbers. */
export type FaceClaim = (side: number, column: ColumnBlock) => { offset: number; adds: number };

export class OwnedLadder {
  private readonly columns: Partial<Record<keyof typeof COLUMN_RECORD, number>>[];
  private readonly corners: Partial<Record<keyof typeof CORNER_RECORD, number>>[];
  private readonly inverseMass: number;

  constructor(
    machine: Machine,
    readonly block: LadderBlock,
    ratio: number,
    timeStep: number,
  ) {
    const { arena } = machine;
    const size = Math.sqrt(block.inverseMass.length);
    this.inverseMass = placeMatrix(machine, block.inverseMass, size);
    this.columns = block.columns.map((column) => {
      const { components, masses, mixing } = column;
      const { matrix, tilted } = cellMatrix(column, timeStep);
      const ordered = [masses[components[0]], masses[1 - components[0]]];
      return {
        modes: components.length,
        across: components.lastIndexOf(components[0]) + 1,
        cells: column.rungs.stretch.length,
        matrix: place(arena, matrix),
        tilted: Number(tilted),
        masses: place(
          arena,
          ordered.flatMap(({ couplings, pivots }) => [...couplings, ...pivots.map((pivot) => 1 / pivot)]),
        ),
        projection: placeMatrix(machine, column.projection, size),
        mixing: mixing ? place(arena, mixing) : 0,
      };
    });
    this.corners = block.corners.map(({ values, form }) => {
      const [k11, k13, k15, k33, k35, k55, kappa] = form.map((value) => value * timeStep ** 2);
      return {
        valuesX: place(arena, values[0]),
        valuesZ: place(arena, values[1]),
        k11,
        k13,
        k15,
        k33,
        k35,
        k55,
        kappa,
        ratio,
      };
    });
  }

  /** Starts a batch at rest, and returns where its `LADDER_RECORD` is. */
  start(space: LadderSpace, claim: FaceClaim): number {
    const { arena, lanes } = space;
    const { block } = this;
    const width = Math.max(lanes, LINE);
    const recordWords = COLUMN_WORDS + 2 * FACE_WORDS;
    const columns = arena.words(block.columns.length * recordWords);
    const strides = block.columns.map((column, i) => {
      const words = columns.data.subarray(i * recordWords);
      const [modes, length] = [column.components.length, cellLanes(column.rungs, lanes)];
      const stride = length + width;
      new Struct(COLUMN_RECORD, words).set({
        ...this.columns[i],
        length,
        stride,
        state: space.state(modes * stride),
        work: space.work(`column ${column.side}`, 2 * modes * stride + 4 * (modes + FACE_ROWS) * CHUNK),
        factors: space.factors(column),
      });
      column.faces.forEach((face, end) => {
        const record = new Struct(FACE_RECORD, words.subarray(COLUMN_WORDS + end * FACE_WORDS));
        if (face) record.set({ modes: 2, gamma: face.gamma, ...claim(endsOf(column.side)[end], column) });
      });
      return stride;
    });
    const corners = arena.words(block.corners.length * CORNER_WORDS);
    block.corners.forEach((corner, i) => {
      const [columnX, columnZ] = corner.columns.map((column) => columns.at + 4 * column * recordWords);
      const size = corner.columns.reduce(
        (product, column) => product * (this.columns[column].cells! + 1),
        2 * width,
      );
      new Struct(CORNER_RECORD, corners.data.subarray(i * CORNER_WORDS)).set({
        ...this.corners[i],
        columnX,
        columnZ,
        state: space.state(size),
        work: space.work(`corner ${i}`, size + 2 * Math.max(...strides)),
      });
    });
    return arena.struct(LADDER_RECORD).set({
      columns: columns.at,
      columnCount: block.columns.length,
      corners: corners.at,
      cornerCount: block.corners.length,
      inverseMass: this.inverseMass,
    }).at;
  }
}
