import { inverse } from '../../algebra/cholesky.js';
import {
  addInnerProduct,
  addProduct,
  block,
  copy,
  type Matrix,
  product,
  zeros,
} from '../../algebra/matrix.js';
import type { Patch } from '../../fine/domain.js';
import { applyForm } from '../../fine/element.js';
import type { Machine } from '../../kernels/machine.js';

/** The unknowns on a patch's edge, going round it. */
export function edgeUnknowns({ grid: { nx, nz } }: Patch): number[] {
  const side = (count: number, first: number, step: number): number[] =>
    Array.from({ length: count }, (_, i) => first + i * step);
  const last = (nx + 1) * (nz + 1) - 1;
  const nodes = [
    ...side(nx, 0, 1),
    ...side(nz, nx, nx + 1),
    ...side(nx, last, -1),
    ...side(nz, last - nx, -(nx + 1)),
  ];
  return nodes.flatMap((node) => [2 * node, 2 * node + 1]);
}

export function clearRows(x: Matrix, rows: readonly number[]): Matrix {
  for (const row of rows) x.data.fill(0, row * x.stride, row * x.stride + x.columns);
  return x;
}

/** A banded factorisation of K + shift · M on a patch, in blocks of one row of nodes, so that it runs on products. */
export class RowSolver {
  private readonly width: number;
  /** For each row of nodes: S⁻¹, with S its Schur complement, and −S⁻¹ B, with B its coupling to the next row. */
  private readonly inverses: Matrix[] = [];
  private readonly couplings: Matrix[] = [];

  /** The `fixed` unknowns are held at zero. */
  constructor(
    private readonly machine: Machine,
    patch: Patch,
    shift: number,
    private readonly fixed: readonly number[],
  ) {
    const { nx, nz } = patch.grid;
    const width = (this.width = 2 * (nx + 1));
    // Nodes three apart share no neighbour, so 18 fields show every entry of the matrix.
    const colour = (i: number): number => 6 * (Math.floor(i / width) % 3) + ((i % width) % 6);
    const probes = zeros(machine, width * (nz + 1), 18);
    for (let i = 0; i < probes.rows; i++) probes.data[i * probes.stride + colour(i)] = 1;
    const entries = clearRows(applyForm(machine, patch, shift, 1, clearRows(probes, fixed)), fixed);
    for (const i of fixed) entries.data[i * entries.stride + colour(i)] = 1;
    const blockOf = (row: number, other: number): Matrix => {
      const a = zeros(machine, width, width);
      for (let i = 0; i < width; i++) {
        for (let j = Math.max(0, (i & -2) - 2); j < Math.min(width, (i & -2) + 4); j++) {
          a.data[i * a.stride + j] =
            entries.data[(row * width + i) * entries.stride + colour(other * width + j)];
        }
      }
      return a;
    };
    let schur = blockOf(0, 0);
    for (let row = 0; row <= nz; row++) {
      this.inverses.push(inverse(machine, schur));
      if (row === nz) break;
      const b = blockOf(row, row + 1);
      this.couplings.push(product(machine, this.inverses[row], copy(machine, b, -1)));
      schur = addInnerProduct(machine, blockOf(row + 1, row + 1), b, this.couplings[row]);
    }
  }

  solve(loads: Matrix): Matrix {
    const { machine, width, inverses, couplings } = this;
    const x = zeros(machine, loads.rows, loads.columns);
    machine.arena.scoped(() => {
      const r = clearRows(copy(machine, loads), this.fixed);
      const rowOf = (a: Matrix, row: number): Matrix => block(a, row * width, width);
      couplings.forEach((coupling, row) =>
        addInnerProduct(machine, rowOf(r, row + 1), coupling, rowOf(r, row)),
      );
      for (let row = couplings.length; row >= 0; row--) {
        addProduct(machine, rowOf(x, row), inverses[row], rowOf(r, row));
        if (row < couplings.length) addProduct(machine, rowOf(x, row), couplings[row], rowOf(x, row + 1));
      }
    });
    return x;
  }
}
