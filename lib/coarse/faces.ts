// A face's form is γ j·j − 2 j·g, where j holds a few modes of the jump in displacement across the face and g
// the same modes of the mean traction. Each of the two elements adds its share to both.
import { factorise, multiplyUpper, solveLower } from '../algebra/cholesky.js';
import { countAbove, symmetricEigen } from '../algebra/eigen.js';
import { gram, innerProduct, type Matrix, toRows, transpose, zeros } from '../algebra/matrix.js';
import type { ElementBasis } from '../basis/element-basis.js';
import { cellStiffness } from '../fine/element.js';
import { CELL_FORM } from '../kernels/layout.js';
import type { Machine } from '../kernels/machine.js';
import type { Medium } from '../medium/medium.js';

/** An element's rock and functions. */
export interface ElementData {
  rock: Medium;
  basis: ElementBasis;
}

/** One element's share of a face: its rows of j and then of g, as [2 · `modes`, function]. */
export interface FaceShare {
  modes: number;
  rows: Float64Array;
}

/** Jumps weaker than this share of the strongest that the two bases can make are left free. */
const WEAKEST_JUMP = 0.1;
/** A node's two components meet only those of the next node. */
const BAND = 3;

type Normal = 'x' | 'z';

/** The cell at place i along a face, in the element before the face (0) or after it (1). */
function cellBeside(
  { grid: { nx, nz } }: Medium,
  normal: Normal,
  after: number,
  i: number,
): [number, number] {
  return normal === 'x' ? [after ? 0 : nx - 1, i] : [i, after ? 0 : nz - 1];
}

/** W: the face's mass matrix, weighted by the two sides' mean n·c·n over the cell's width. */
function faceWeight(machine: Machine, pair: readonly ElementData[], normal: Normal, cells: number): Matrix {
  const w = zeros(machine, 2 * (cells + 1), 2 * (cells + 1));
  pair.forEach(({ rock }, after) => {
    const { nx, dx, dz } = rock.grid;
    const tensor = normal === 'x' ? [rock.c11, rock.c15, rock.c55] : [rock.c55, rock.c35, rock.c33];
    const scale = (normal === 'x' ? dz / dx : dx / dz) / 12;
    for (let i = 0; i < cells; i++) {
      const [ix, iz] = cellBeside(rock, normal, after, i);
      for (let a = 0; a < 4; a++) {
        for (let b = a; b < 4; b++) {
          const value = tensor[(a & 1) + (b & 1)][iz * nx + ix];
          w.data[(2 * i + a) * w.stride + 2 * i + b] += (a >> 1 === b >> 1 ? 2 : 1) * scale * value;
        }
      }
    }
  });
  return w;
}

/**
 * Adds an element's columns, from `column` on, to the nodal jump (before less after) and to the mean nodal
 * load of the traction σ·n, which comes from the mean stress of each cell beside the face.
 */
function addTraces(
  jump: Matrix,
  traction: Matrix,
  column: number,
  { rock, basis }: ElementData,
  normal: Normal,
  after: number,
): void {
  const { nx, dx, dz } = rock.grid;
  const { functions: f } = basis;
  const size = basis.stiffness.length;
  const [right, down] = [2 * size, 2 * size * (nx + 1)];
  const { stride } = jump;
  const k = new Float64Array(CELL_FORM.length);
  for (let i = 0; i < jump.rows / 2 - 1; i++) {
    const [ix, iz] = cellBeside(rock, normal, after, i);
    const corner = iz * down + ix * right;
    const [start, along] =
      normal === 'x' ? [corner + (after ? 0 : right), down] : [corner + (after ? 0 : down), right];
    cellStiffness(k, 0, rock, iz * nx + ix, 1 / 2);
    for (let j = 0; j < size; j++) {
      const x = corner + j;
      const z = x + size;
      const px = f[x + down + right] - f[x];
      const qx = f[x + right] - f[x + down];
      const pz = f[z + down + right] - f[z];
      const qz = f[z + right] - f[z + down];
      const shear = (dx / dz) * (px - qx) + pz + qz;
      const sxz = k[2] * (px + qx) + k[4] * (pz - qz) + k[5] * shear;
      const tx = normal === 'x' ? k[0] * (px + qx) + k[1] * (pz - qz) + k[2] * shear : (dx / dz) * sxz;
      const tz = normal === 'x' ? sxz : k[1] * (px + qx) + k[3] * (pz - qz) + k[4] * shear;
      for (let end = 0; end < 2; end++) {
        const at = 2 * (i + end) * stride + column + j;
        traction.data[at] += tx;
        traction.data[at + stride] += tz;
        jump.data[at] = (after ? -1 : 1) * f[start + end * along + j];
        jump.data[at + stride] = (after ? -1 : 1) * f[start + end * along + size + j];
      }
    }
  }
}

/** The shares of the elements before and after a face. */
export function faceShares(
  machine: Machine,
  pair: readonly [ElementData, ElementData],
  normal: Normal,
): FaceShare[] {
  return machine.arena.scoped(() => {
    const cells = normal === 'x' ? pair[0].rock.grid.nz : pair[0].rock.grid.nx;
    const sizes = pair.map(({ basis }) => basis.stiffness.length);
    const [jump, traction] = [0, 1].map(() => zeros(machine, 2 * (cells + 1), sizes[0] + sizes[1]));
    pair.forEach((element, after) => addTraces(jump, traction, after * sizes[0], element, normal, after));
    // With W = Lᵀ L, the modes are the leading left singular vectors U of L J: j = Uᵀ L J and g = Uᵀ L⁻ᵀ G.
    const l = faceWeight(machine, pair, normal, cells);
    factorise(l, BAND);
    multiplyUpper(jump, l, BAND);
    solveLower(traction, l, BAND);
    const columns = transpose(machine, jump);
    const { values, vectors } = symmetricEigen(machine, gram(machine, columns, columns), 'descending');
    const modes = countAbove(values, WEAKEST_JUMP ** 2);
    const u = vectors(modes);
    const [j, g] = [innerProduct(machine, u, jump), innerProduct(machine, u, traction)];
    return sizes.map((size, after) => {
      const rows = new Float64Array(2 * modes * size);
      toRows(rows, j, after * sizes[0], size);
      toRows(rows.subarray(modes * size), g, after * sizes[0], size);
      return { modes, rows };
    });
  });
}

/**
 * The smallest share of each face's γ that keeps the form positive on this element: the largest eigenvalue of
 * Σ gᵀg against its own stiffness. By Cauchy-Schwarz, γ = the sum of its two elements' shares is then enough.
 */
export function penaltyBound(
  machine: Machine,
  stiffness: Float32Array,
  shares: readonly FaceShare[],
): number {
  return machine.arena.scoped(() => {
    const size = stiffness.length;
    // Rigid motions have no stiffness and no traction. The shift keeps their rounding errors from counting.
    const scales = stiffness.map((value) => 1 / Math.sqrt(value + 1e-10 * stiffness[size - 1] || Infinity));
    const g = zeros(
      machine,
      shares.reduce((sum, { modes }) => sum + modes, 0),
      size,
    );
    let row = 0;
    for (const { modes, rows } of shares) {
      for (let mode = modes; mode < 2 * modes; mode++, row++) {
        for (let j = 0; j < size; j++) g.data[row * g.stride + j] = rows[mode * size + j] * scales[j];
      }
    }
    return symmetricEigen(machine, gram(machine, g, g), 'descending').values[0];
  });
}
