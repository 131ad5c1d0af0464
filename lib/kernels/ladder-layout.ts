// The ladders of the coarse sweep, as lists of 32-bit words. An element's columns and corners are stepped with it.
// Time is counted in steps. Node 0 is the innermost, and cell n lies between nodes n and n + 1.

/** Rows of a column's matrix for the faces at its two ends: j and g at the first, then at the second. */
export const FACE_ROWS = 4;
/** Cells × lanes that go through a column's matrix at once. */
export const CHUNK = 32;

/** What an `ELEMENT_RECORD`'s `ladder` points to. */
export const LADDER_RECORD = {
  /** So many `COLUMN_RECORD`s, and `CORNER_RECORD`s, one after another. */
  columns: 'int',
  columnCount: 'int',
  corners: 'int',
  cornerCount: 'int',
  /** The inverse of the element's mass with what the ladders add to it, as one of its matrices. */
  inverseMass: 'int',
} as const;

/** Two `FACE_RECORD`s follow, with 0 modes at an end that has no neighbour. A face holds [group, j or g, `length`]. */
export const COLUMN_RECORD = {
  modes: 'int',
  /** How many of them, the first, are of the component across the side. */
  across: 'int',
  cells: 'int',
  /** Cells × lanes, rounded up to a `CHUNK`; and the numbers from one mode to the next, which leave room for a node more. */
  length: 'int',
  stride: 'int',
  /** u, v and a, each [mode, node, lane]. */
  state: 'int',
  /** Two such vectors for the forces, and then room for two chunks of the matrix's rows. */
  work: 'int',
  /**
   * The square matrix [K Sᵀ; S 0] of a cell and its faces, in two groups of `modes` + `FACE_ROWS` rows. The first has
   * d across the side, and m and the faces along it. The second has the rest. Only tilted rock couples the groups.
   */
  matrix: 'int',
  tilted: 'int',
  /** [factor, `length`]: ±1 / √σ with the sign of the way out, √σ / 2, and r σ / 4. */
  factors: 'int',
  /** [across or along, node]: the mass's coupling to the node inside, and one over its pivot. */
  masses: 'int',
  /** P, as one of the element's matrices. */
  projection: 'int',
  /** Beside a corner, the inverse of the modes' mass with what the corner adds to it. */
  mixing: 'int',
} as const;

/** A corner's innermost row and column of nodes are the ends of two columns. */
export const CORNER_RECORD = {
  /** The column whose ladder runs along x, and the one whose ladder runs along z. */
  columnX: 'int',
  columnZ: 'int',
  /** Their modes' values at this corner, as [component, mode], in units in which a plain cell's mass is 1. */
  valuesX: 'int',
  valuesZ: 'int',
  /** u, v and a, each [z node, x node, component, lane], with a whole line of lanes even for one shot. */
  state: 'int',
  /** One such vector, and then two rows as long as the longer of the columns' strides. */
  work: 'int',
  /** As in a `CELL_FORM`. */
  k11: 'float',
  k13: 'float',
  k15: 'float',
  k33: 'float',
  k35: 'float',
  k55: 'float',
  kappa: 'float',
  /** dx / dz. */
  ratio: 'float',
} as const;
