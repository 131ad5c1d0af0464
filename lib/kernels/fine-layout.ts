// The structures that the fine grid's kernels read. wasm/assembly/fine*.ts and native/fine*.h mirror these orders.

/**
 * Per-cell float32 numbers, stored a line of 16 cells at a time: [plane, 16]. `mass` is 12 (L − M) on a difference, and
 * `inverseMass` belongs to the cell's top left node.
 */
export const FINE_PLANES = ['k11', 'k13', 'k33', 'k55', 'kappa', 'mass', 'inverseMass'] as const;

/** In tilted rock, these follow. */
export const TILTED_PLANES = ['k15', 'k35'] as const;

/**
 * And then these, on the lines that a ladder or a free side touches: the cell's own width over its height; 12 (L − M) on gz and on the
 * hourglass, since `mass` serves only gx; and the force on each corner for a unit sum of the corners' v.
 */
export const STRETCHED_PLANES = ['ratio', 'massZ', 'massH', 'drag'] as const;

/**
 * A line of fluid cells: see `FluidForm`. `massX` and `massZ` are 12 (L − M) on the two differences, and the inverse masses
 * belong to the left and the top edge. A wall's number is ½, and any other edge's 0. `drag` is the force on each of two
 * opposite edges for a unit sum of their v.
 */
export const FLUID_PLANES = [
  'rootX',
  'rootZ',
  'massX',
  'massZ',
  'inverseX',
  'inverseZ',
  'wallLeft',
  'wallRight',
  'wallTop',
  'wallBottom',
  'drag',
  /** 1 / Q, which only a lossy grid has. */
  'loss',
] as const;

/** A line of the solid cells' K_Q. In tilted rock the `TILTED_PLANES` follow. */
export const LOSS_PLANES = ['k11', 'k13', 'k33', 'k55', 'kappa', 'ratio'] as const;

/** The bits that say whether a row has nodes with mass, and whether a fluid touches it. */
export const ROW_KIND = { solid: 1, fluid: 2 } as const;

/**
 * The recurrence y[i] += c[i] y[i − 1] runs on vectors by doubling: y[i] += c₁[i] y[i − 1], then c₂[i] y[i − 2], and
 * so on, where cₖ is the product of k coefficients. A table holds this many of them, up to c₁₆.
 */
export const SCAN_LEVELS = 5;

/** Fields are float32 [row, component, stride], ladders included. Time is counted in steps. */
export const FINE_PLAN = {
  /** Rows of nodes. */
  rows: 'int',
  stride: 'int',
  /** Where each line's planes are: [row, line]. Lines that are alike share them. */
  lines: 'int',
  tilted: 'int',
  /** Displacement, and its increment over the last step. Each has one spare row. */
  u: 'int',
  v: 'int',
  /** The field that damps, v ← keep (keep v + acceleration), or 0 if `uniformKeep` serves every node. */
  keep: 'int',
  uniformKeep: 'float',
  /** Two loads, times `inverseMass`, for rows `loadFirst` up to `loadEnd`: [row, load, component, stride]. */
  load: 'int',
  loadFirst: 'int',
  loadEnd: 'int',
  /** The two loads' factors for each step of the pass. */
  amplitudes: 'int',
  /**
   * 0, or where each loaded row's taps begin, and the last one's end. A tap is the address of one of the first load's
   * numbers, a weight, and the address of its amplitudes in each step of the pass. The taps make that load afresh in each step.
   */
  taps: 'int',
  /** Four working rows for each step of the pass, zero at first. */
  scratch: 'int',
  /** 0 for the lumped mass. With 2 a second pass over the cells corrects it, and with 4 the time error too. */
  order: 'int',
  /** dx / dz. */
  ratio: 'float',
  /** The columns at either end of a row that hold a ladder or a free side's cell, with its inner edge, in whole lines. */
  left: 'int',
  right: 'int',
  /** Their recurrences: [rightwards or leftwards, level, column], or 0 without a ladder. */
  leftScans: 'int',
  rightScans: 'int',
  /** The rows at either end that do. */
  top: 'int',
  bottom: 'int',
  /** For each row, the factor on the row outside it going inwards, and on the row inside it going outwards. */
  rowFactors: 'int',
  /** Working rows: b on the `top` rows, b on the `bottom` ones, then enough for either, and at least one. */
  ladderScratch: 'int',
  /** Eight working numbers. */
  seams: 'int',
  /**
   * For each row, 0 or the address of its terms on ux for a free top or bottom: [spring or factor, stride]. A spring
   * joins a node to the next along the side, and a factor corrects its `inverseMass`.
   */
  surfaceRows: 'int',
  /** 0, or the same on uz for a free left or right: [row, spring or factor, 4], on the two outer columns at each end. */
  surfaceColumns: 'int',
  lastColumn: 'int',
  /** Each row's `ROW_KIND`. */
  rowKinds: 'int',
  /** 0, or a second plan of the same shape for the fluid's edges, whose `lines` are 0 where it has none. */
  edges: 'int',
  /** Where in a line uz has its `inverseMass`. Walls make it differ from that of ux, and it then lies before the line. */
  inverseMassZ: 'int',
  /** 0, or a `RELAXATION_RECORD`. The first pass then adds K_Q F u to K u. */
  relaxation: 'int',
  /** Each mechanism's memory, shaped as u, and the numbers from one to the next. */
  memories: 'int',
  memoryLength: 'int',
  /** Three working rows for each step of the pass, zero at first. */
  lossScratch: 'int',
  /** The solid's `lines`, `surfaceRows` and `surfaceColumns` for K_Q. */
  lossLines: 'int',
  lossRows: 'int',
  lossColumns: 'int',
} as const;
