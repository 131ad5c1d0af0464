// The rows of the four tables of Gao et al., with the figures published there.
import type { Description } from '../jobs.js';

export interface Row {
  label: string;
  changes: Partial<Description>;
  /** Errors are fractions, and times are seconds on one core of an Intel 4770K, in MATLAB. */
  paper?: { unknowns: number; error?: number; basis?: number; stepping?: number };
}

/** The first row is the reference of the others. */
export interface Table {
  job: string;
  /** A second reference, with a column of its own. */
  check?: Row;
  rows: Row[];
}

const typeI = (count: number, oversampling = 5): object => ({ type: 'I', count, oversampling });
const typeII = (interior: unknown, boundary: unknown, oversampling = 5): object => ({
  type: 'II',
  interior,
  boundary,
  oversampling,
});

function fine(method: string, cells: number, paper: Row['paper'], solver: object = {}): Row {
  return {
    label: `${method.toUpperCase()}, ${cells}²`,
    changes: {
      model: cells === 600 ? {} : { spacing: 6000 / cells },
      solver: { method, penalty: 1, ...solver },
    },
    paper,
  };
}

function multiscale(label: string, solver: Record<string, unknown>, paper: Row['paper']): Row {
  return { label, changes: { solver }, paper };
}

/** Our own basis, element size and faces, on the paper's fine element. */
function trained(solver: object): Row {
  return {
    label: 'trained',
    changes: { solver: { basis: { type: 'trained' }, coarseCells: 'auto', penalty: 'auto', ...solver } },
  };
}

const continuous = (basis: object): Record<string, unknown> => ({ method: 'cg-gmsfem', basis });

/** The paper gives no γ for Table 2. This is about the most that its time step allows DG-FEM. */
const STIFFEST = { penalty: 1.9 };

/** Interior and boundary functions, the error, and the seconds for the basis and for stepping. */
const TABLE_3 = [
  [10, 10, 8.4515e-1, 2010.75, 38.59],
  [20, 10, 2.2344e-1, 2105.33, 75.93],
  [10, 20, 1.4509e-1, 2141.74, 77.3],
  [20, 20, 3.696e-2, 2349.6, 130.8],
  [30, 20, 1.1472e-2, 2546.61, 208.75],
  [20, 30, 1.2237e-2, 2444.47, 207.57],
  [30, 30, 6.2483e-3, 2696.59, 282.74],
  [40, 20, 6.3878e-3, 2974.15, 283.96],
  [20, 40, 1.0703e-2, 2475.37, 284.66],
  [40, 30, 5.0195e-3, 2761.66, 373.94],
];

export const TABLES: Table[] = [
  {
    job: 'three-layers',
    rows: [
      fine('cg-fem', 600, { unknowns: 7.22e5 }),
      fine('cg-fem', 200, { unknowns: 8.08e4, error: 1.0304 }),
      multiscale('CG-GMsFEM, I 23', continuous(typeI(23, 0)), { unknowns: 8.56e4, error: 1.0812e-1 }),
      fine('cg-fem', 300, { unknowns: 1.81e5, error: 5.7678e-1 }),
      multiscale('CG-GMsFEM, I 35', continuous(typeI(35, 0)), { unknowns: 1.3e5, error: 3.1999e-2 }),
      multiscale('CG-GMsFEM, II 20 + 15', continuous(typeII(20, 15, 0)), {
        unknowns: 1.3e5,
        error: 3.1667e-2,
      }),
      trained({}),
    ],
  },
  {
    job: 'three-layers',
    rows: [
      fine('dg-fem', 600, { unknowns: 2.88e6 }, STIFFEST),
      fine('dg-fem', 200, { unknowns: 3.2e5, error: 1.0572 }, STIFFEST),
      multiscale('DG-GMsFEM, 60², II 50 + 30', {}, { unknowns: 2.88e5, error: 3.3565e-3 }),
      fine('dg-fem', 300, { unknowns: 7.2e5, error: 5.9762e-1 }, STIFFEST),
      multiscale(
        'DG-GMsFEM, 20², II 150 + 150',
        { coarseCells: 30, basis: typeII(150, 150) },
        { unknowns: 1.2e5, error: 3.9771e-3 },
      ),
      multiscale(
        'DG-GMsFEM, 20², I 300',
        { coarseCells: 30, basis: typeI(300) },
        { unknowns: 1.2e5, error: 1.5013e-2 },
      ),
      trained({}),
    ],
  },
  {
    job: 'random-layers',
    // At γ = 1, DG-FEM is itself over 1% from the continuous solution, which no basis can follow.
    check: {
      ...fine('dg-fem', 600, undefined, { penalty: 5, timeOrder: 4, timeStep: 'auto' }),
      label: 'γ = 5',
    },
    rows: [
      // The paper's reference takes second-order steps ten times shorter. Fourth order leaves less error still.
      {
        ...fine('dg-fem', 600, { unknowns: 2.88e6, stepping: 5698.71 }, { timeOrder: 4 }),
        label: 'DG-FEM, no time error',
      },
      fine('dg-fem', 600, { unknowns: 2.88e6, error: 2.7409e-3, stepping: 527.9 }),
      ...TABLE_3.map(([interior, boundary, error, basis, stepping]) =>
        multiscale(
          `II ${interior} + ${boundary}`,
          { basis: typeII(interior, boundary) },
          { unknowns: 3600 * (interior + boundary), error, basis, stepping },
        ),
      ),
      trained({ timeOrder: 4, timeStep: 'auto' }),
    ],
  },
  {
    job: 'adaptive',
    rows: [
      // The paper's γ, which here needs a shorter step than its 0.5 ms.
      fine('dg-fem', 600, { unknowns: 2.88e6, stepping: 914.69 }, { penalty: 5, timeStep: 'auto' }),
      multiscale(
        'II 40 + 30',
        { basis: typeII(40, 30) },
        { unknowns: 6.3e4, error: 6.7385e-1, basis: 1168.73, stepping: 206.21 },
      ),
      multiscale(
        'II 110 + 60',
        { basis: typeII(110, 60) },
        { unknowns: 1.53e5, error: 3.2768e-2, basis: 1925.42, stepping: 956.21 },
      ),
      multiscale('II adaptive', {}, { unknowns: 9.72e4, error: 6.9713e-2, basis: 1469.74, stepping: 423.56 }),
      trained({ timeOrder: 4, timeStep: 'auto' }),
    ],
  },
];
