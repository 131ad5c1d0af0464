// Sources and receivers anywhere in the model, as weights on the corners of cells. A strain is always made of
// differences within cells, so that it never sees the small jump between two coarse elements.
import { type Point, rockAt } from '../medium/medium.js';
import { lagrangeWeights } from '../survey/interpolation.js';
import type { Quantity, Receiver, Source } from '../survey/survey.js';
import { clamp, type Domain, modelCell } from './domain.js';

/** A linear function of displacement: a receiver's reading, or the work done by a source. */
export interface Functional {
  /** iz · nx + ix in the domain. */
  cells: Int32Array;
  /** For each cell, [z corner, x corner, component]. */
  weights: Float64Array;
  /** Whether it weighs strain, and not displacement alone. */
  strain: boolean;
}

/** Weights on displacement and on strain (xz multiplies 2 εxz) at one point. */
type Terms = Partial<Record<'x' | 'z' | 'xx' | 'zz' | 'xz', number>>;

/** Interpolation is cubic where stiffness varies by less than this factor, and bilinear elsewhere. */
const SMOOTH = 1.1;
const WINDOW = 3;
/** Where a window may start, from the point's cell: centred first, and one-sided beside an edge or interface. */
const SHIFTS = [
  [-1, -1],
  [-1, 0],
  [-1, -2],
  [0, -1],
  [-2, -1],
  [0, 0],
  [0, -2],
  [-2, 0],
  [-2, -2],
];
/** A Gaussian is cut off at this many σ. */
const REACH = 4.5;

/** For each of `count` cells along an axis, the weights on its two nodes that give a value and a slope. */
interface AxisWeights {
  first: number;
  value: number[][];
  slope: number[][];
}

function interpolating(first: number, count: number, position: number, spacing: number): AxisWeights {
  const values = lagrangeWeights(count + 1, position - first, 0);
  const slopes = lagrangeWeights(count + 1, position - first, 1);
  const axis: AxisWeights = { first, value: [], slope: [] };
  for (let cell = 0, sum = 0; cell < count; cell++) {
    sum += slopes[cell] / spacing;
    axis.value.push([values[cell] / (cell > 0 ? 2 : 1), values[cell + 1] / (cell < count - 1 ? 2 : 1)]);
    axis.slope.push([sum, -sum]);
  }
  return axis;
}

/** A Gaussian at least a cell wide, cut to the domain and scaled to unit integral. `width` is in cells. */
function spreading(length: number, position: number, width: number, spacing: number): AxisWeights {
  const first = Math.max(0, Math.floor(position - REACH * width));
  const count = Math.min(length, Math.ceil(position + REACH * width)) - first;
  const bell = (at: number, variance: number): number =>
    Math.exp(-((first + at - position) ** 2) / (2 * variance));
  const value = Array.from({ length: count }, (_, cell) =>
    [cell, cell + 1].map((at) => bell(at, width ** 2)),
  );
  // A difference across a cell already smooths by a variance of 1/12.
  const middles = value.map((_, cell) => bell(cell + 0.5, width ** 2 - 1 / 12));
  const valueSum = value.reduce((sum, [a, b]) => sum + a + b, 0);
  const slopeSum = spacing * middles.reduce((sum, weight) => sum + weight);
  return {
    first,
    value: value.map((pair) => pair.map((weight) => weight / valueSum)),
    slope: middles.map((weight) => [-weight / slopeSum, weight / slopeSum]),
  };
}

/** The cells along an axis that a position touches: two if it is on a node between them. */
function touching(position: number, length: number): number[] {
  const cells = [-1e-6, 1e-6].map((nudge) => clamp(Math.floor(position + nudge), 0, length - 1));
  return cells[0] === cells[1] ? [cells[0]] : cells;
}

class FunctionalBuilder {
  private readonly cells = new Map<number, Float64Array>();
  private strain = false;

  constructor(private readonly domain: Domain) {}

  /** A position in cells of the domain. */
  locate({ x, z }: Point): Point {
    const { medium, padding, nx, nz } = this.domain;
    const { origin, dx, dz } = medium.grid;
    return {
      x: clamp((x - origin.x) / dx + padding.left, 0, nx),
      z: clamp((z - origin.z) / dz + padding.top, 0, nz),
    };
  }

  /** Visits the ways to interpolate at a point, one from each cell that it touches, each with its share. */
  around(point: Point, visit: (x: AxisWeights, z: AxisWeights, share: number, cell: number) => void): void {
    const { domain } = this;
    const { dx, dz } = domain.medium.grid;
    const { x, z } = this.locate(point);
    const [columns, rows] = [touching(x, domain.nx), touching(z, domain.nz)];
    for (const iz of rows) {
      for (const ix of columns) {
        const cell = modelCell(domain, ix, iz);
        const shift = SHIFTS.find(([sx, sz]) => this.isSmooth(ix + sx, iz + sz, cell));
        const [sx, sz] = shift ?? [0, 0];
        const count = shift ? WINDOW : 1;
        const share = 1 / (columns.length * rows.length);
        visit(interpolating(ix + sx, count, x, dx), interpolating(iz + sz, count, z, dz), share, cell);
      }
    }
  }

  add(x: AxisWeights, z: AxisWeights, share: number, terms: Terms): void {
    const { x: fx = 0, z: fz = 0, xx = 0, zz = 0, xz = 0 } = terms;
    this.strain ||= xx !== 0 || zz !== 0 || xz !== 0;
    for (let j = 0; j < z.value.length; j++) {
      for (let i = 0; i < x.value.length; i++) {
        const cell = (z.first + j) * this.domain.nx + x.first + i;
        let weights = this.cells.get(cell);
        if (!weights) this.cells.set(cell, (weights = new Float64Array(8)));
        for (let corner = 0; corner < 4; corner++) {
          const value = share * x.value[i][corner & 1] * z.value[j][corner >> 1];
          const byX = share * x.slope[i][corner & 1] * z.value[j][corner >> 1];
          const byZ = share * x.value[i][corner & 1] * z.slope[j][corner >> 1];
          weights[2 * corner] += fx * value + xx * byX + xz * byZ;
          weights[2 * corner + 1] += fz * value + xz * byX + zz * byZ;
        }
      }
    }
  }

  build(): Functional {
    const weights = new Float64Array(8 * this.cells.size);
    [...this.cells.values()].forEach((cell, i) => weights.set(cell, 8 * i));
    return { cells: Int32Array.from(this.cells.keys()), weights, strain: this.strain };
  }

  private isSmooth(x0: number, z0: number, like: number): boolean {
    const { medium, nx, nz } = this.domain;
    if (x0 < 0 || z0 < 0 || x0 + WINDOW > nx || z0 + WINDOW > nz) return false;
    for (let i = 0; i < WINDOW * WINDOW; i++) {
      const cell = modelCell(this.domain, x0 + (i % WINDOW), z0 + Math.floor(i / WINDOW));
      for (const c of [medium.c11, medium.c33, medium.c55]) {
        if (c[cell] > SMOOTH * c[like] || c[like] > SMOOTH * c[cell]) return false;
      }
    }
    return true;
  }
}

/** Five-point Gauss-Hermite quadrature, as (offset in σ, weight), for a Gaussian that the nodes cannot sample. */
const HERMITE = [-1, 1]
  .flatMap((sign) =>
    [-1, 1].map((outer) => [
      sign * Math.sqrt(5 + outer * Math.sqrt(10)),
      (7 - outer * 2 * Math.sqrt(10)) / 60,
    ]),
  )
  .concat([[0, 8 / 15]]);

export function sourceFunctional(domain: Domain, source: Source): Functional {
  const builder = new FunctionalBuilder(domain);
  const terms = { ...source.force, ...source.moment };
  const { dx, dz } = domain.medium.grid;
  const width = source.width ?? 0;
  const centre = builder.locate(source);
  // Each axis is either sampled on the nodes or, if the Gaussian is narrower than a cell, made of points.
  const points = (spacing: number): number[][] => (width > 0 && width < spacing ? HERMITE : [[0, 1]]);
  const wideX = width >= dx ? spreading(domain.nx, centre.x, width / dx, dx) : undefined;
  const wideZ = width >= dz ? spreading(domain.nz, centre.z, width / dz, dz) : undefined;
  for (const [offsetZ, weightZ] of points(dz)) {
    for (const [offsetX, weightX] of points(dx)) {
      builder.around({ x: source.x + offsetX * width, z: source.z + offsetZ * width }, (x, z, share) =>
        builder.add(wideX ?? x, wideZ ?? z, share * weightX * weightZ, terms),
      );
    }
  }
  return builder.build();
}

const PLAIN_TERMS = { ux: { x: 1 }, uz: { z: 1 }, exx: { xx: 1 }, ezz: { zz: 1 }, exz: { xz: 0.5 } };

export function probeFunctional(domain: Domain, quantity: Quantity, receiver: Receiver): Functional {
  const builder = new FunctionalBuilder(domain);
  if (quantity === 'axial') {
    const { direction, gauge } = receiver.fibre!;
    const { dx, dz } = domain.medium.grid;
    const terms = { xx: direction.x ** 2, zz: direction.z ** 2, xz: direction.x * direction.z };
    // The midpoint rule, with several points in every cell crossed, since a crack holds much of the strain.
    const count = Math.max(
      1,
      Math.ceil(8 * gauge * Math.max(Math.abs(direction.x) / dx, Math.abs(direction.z) / dz)),
    );
    for (let i = 0; i < count; i++) {
      const along = gauge * ((i + 0.5) / count - 0.5);
      const point = { x: receiver.x + along * direction.x, z: receiver.z + along * direction.z };
      builder.around(point, (x, z, share) => builder.add(x, z, share / count, terms));
    }
  } else if (quantity === 'pressure') {
    builder.around(receiver, (x, z, share, cell) => {
      const { c11, c13, c15, c33, c35 } = rockAt(domain.medium, cell);
      builder.add(x, z, -share / 2, { xx: c11 + c13, zz: c13 + c33, xz: c15 + c35 });
    });
  } else {
    builder.around(receiver, (x, z, share) => builder.add(x, z, share, PLAIN_TERMS[quantity]));
  }
  return builder.build();
}

/** Visits each weight of a functional with its node in the domain, and the cell that it comes from. */
export function forEachWeight(
  { cells, weights }: Functional,
  domainWidth: number,
  visit: (weight: number, ix: number, iz: number, component: number, cellX: number, cellZ: number) => void,
): void {
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    const cellX = cells[i >> 3] % domainWidth;
    const cellZ = (cells[i >> 3] - cellX) / domainWidth;
    visit(weights[i], cellX + ((i >> 1) & 1), cellZ + ((i >> 2) & 1), i & 1, cellX, cellZ);
  }
}

/** The size of a source, by which its field is scaled to order one. */
export function magnitude({ weights }: Functional): number {
  return weights.reduce((sum, weight) => sum + Math.abs(weight), 0) || 1;
}
