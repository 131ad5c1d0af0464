// The finite elements written out plainly, with quadrature and dense matrices, for the kernels to be checked against.
import { inverse, Matrix } from 'ml-matrix';
import { createMedium } from '../../lib/medium/create.js';
import { seededRandom } from '../../lib/support/random.js';

export const GAUSS = [-1 / Math.sqrt(3), 1 / Math.sqrt(3)];
const CORNERS = [
  [-1, -1],
  [1, -1],
  [-1, 1],
  [1, 1],
];

/** A rough rock, different in every cell. */
export function roughMedium(seed, nx, nz, { tilted = true, spacing = { x: 3, z: 2 }, contrast = 0.3 } = {}) {
  const random = seededRandom(seed);
  const around = (value, spread = contrast) =>
    Float32Array.from({ length: nx * nz }, () => value * (1 + spread * (random.uniform() - 0.5)));
  return createMedium({
    nx,
    nz,
    spacing,
    vp: around(3400, 0.2),
    vs: around(1500),
    rho: around(2200),
    epsilon: around(0.2),
    delta: around(0.05),
    tilt: tilted ? around(30) : 0,
  });
}

export function voigt(medium, cell) {
  const c = (name) => medium[name][cell];
  return new Matrix([
    [c('c11'), c('c13'), c('c15')],
    [c('c13'), c('c33'), c('c35')],
    [c('c15'), c('c35'), c('c55')],
  ]);
}

/** Displacement, and strain (εxx, εzz, 2 εxz), at (ξ, η) in a cell, from its eight unknowns. */
export function shapes({ dx, dz }, xi, eta) {
  const [value, strain] = [Matrix.zeros(2, 8), Matrix.zeros(3, 8)];
  CORNERS.forEach(([a, b], n) => {
    const [byX, byZ] = [(a * (1 + b * eta)) / (2 * dx), (b * (1 + a * xi)) / (2 * dz)];
    for (const c of [0, 1]) value.set(c, 2 * n + c, ((1 + a * xi) * (1 + b * eta)) / 4);
    strain
      .set(0, 2 * n, byX)
      .set(1, 2 * n + 1, byZ)
      .set(2, 2 * n, byZ)
      .set(2, 2 * n + 1, byX);
  });
  return { value, strain };
}

/** ∫ over a cell, by the two-point rule with the given points. */
function integral(grid, points, integrand) {
  return points
    .flatMap((xi) => points.map((eta) => integrand(shapes(grid, xi, eta))))
    .reduce((sum, part) => sum.add(part))
    .mul((grid.dx * grid.dz) / 4);
}

export function cellStiffness(medium, cell, element) {
  const { grid } = medium;
  const c = voigt(medium, cell);
  const k = integral(grid, element === 'standard' ? GAUSS : [0, 0], ({ strain }) =>
    strain.transpose().mmul(c).mmul(strain),
  );
  if (element === 'standard') return k;
  const kappa =
    (((c.get(0, 0) + c.get(1, 1) - 2 * c.get(0, 1)) / 12) * (grid.dx / grid.dz + grid.dz / grid.dx)) / 2;
  const g = Matrix.columnVector([1, -1, -1, 1]);
  const hourglass = g.mmul(g.transpose()).kroneckerProduct(Matrix.eye(2));
  for (const { outer, inner, along, aspect, compliance } of freeEdges(medium, cell)) {
    const stretching = aspect / compliance.get(along, along);
    const half = Math.min(kappa - stretching / 12, stretching) / 2;
    const spring = new Matrix([
      [half, -half],
      [-half, half],
    ]);
    addInto(k, inner, spring);
    addInto(k, outer, spring.neg());
    k.sub(Matrix.mul(hourglass, half));
  }
  return k.add(hourglass.mul(kappa));
}

/** A cell's edges on free sides, each with its two unknowns along the side, and those of the opposite edge. */
function freeEdges(medium, cell) {
  const bits = medium.lumped?.[cell] || !medium.c55[cell] ? 0 : (medium.surface?.[cell] ?? 0);
  const edges = [
    [0, 2],
    [4, 6],
    [1, 5],
    [3, 7],
  ];
  const { dx, dz } = medium.grid;
  return (bits & 3 ? [0, 1] : [2, 3])
    .filter((side) => bits & (1 << side))
    .map((side) => ({
      outer: edges[side],
      inner: edges[side ^ 1],
      along: side >> 1,
      aspect: side < 2 ? dz / dx : dx / dz,
      compliance: inverse(voigt(medium, cell)),
    }));
}

/** The points at which the two-point rule gives each kind of mass. */
const MASS_POINTS = { standard: GAUSS, tuned: [-Math.sqrt(2 / 3), Math.sqrt(2 / 3)], lumped: [-1, 1] };

export function cellMass(medium, cell, kind) {
  const [mass, lumped] = [kind === 'tuned' && medium.lumped?.[cell] ? 'lumped' : kind, 'lumped'].map((rule) =>
    integral(medium.grid, MASS_POINTS[rule], ({ value }) => value.transpose().mmul(value)).mul(
      medium.rho[cell],
    ),
  );
  const shifts = Array(8).fill(0);
  for (const { outer, inner, along, compliance } of freeEdges(medium, cell)) {
    const nu = Math.min(1, Math.max(0, -compliance.get(0, 1) / compliance.get(along, along)));
    for (const i of [...outer, ...inner])
      shifts[i] += (outer.includes(i) ? 1 : -1) * (0.032 + 0.22 * nu + 0.05 * nu * nu);
  }
  const cut = Matrix.sub(lumped, mass).mul(2.5 * Math.max(...shifts) ** 2);
  return mass.add(cut).add(lumped.mmul(Matrix.diag(shifts)));
}

/** A cell's unknowns among those of a grid `nx` cells wide, numbered [z node, x node, component]. */
export function cellUnknowns(nx, ix, iz) {
  return [0, 1, nx + 1, nx + 2].flatMap((corner) => [0, 1].map((c) => 2 * (iz * (nx + 1) + ix + corner) + c));
}

export function addInto(whole, unknowns, part) {
  unknowns.forEach((i, a) => unknowns.forEach((j, b) => whole.set(i, j, whole.get(i, j) + part.get(a, b))));
}

export function assemble({ grid: { nx, nz } }, ofCell) {
  const whole = Matrix.zeros(2 * (nx + 1) * (nz + 1), 2 * (nx + 1) * (nz + 1));
  for (let cell = 0; cell < nx * nz; cell++)
    addInto(whole, cellUnknowns(nx, cell % nx, Math.floor(cell / nx)), ofCell(cell));
  return whole;
}

export function randomMatrix(seed, rows, columns) {
  const random = seededRandom(seed);
  return Matrix.rand(rows, columns, { random: () => Math.fround(random.normal()) });
}

/** A matrix in an arena as an ml-matrix. */
export function dense({ data, rows, columns, stride }) {
  return new Matrix(Array.from({ length: rows }, (_, i) => data.slice(i * stride, i * stride + columns)));
}

export function difference(ours, reference) {
  return Matrix.sub(ours, reference).norm() / reference.norm();
}
