/** A position in metres, or a vector: x points right and z points down. */
export interface Point {
  x: number;
  z: number;
}

/** nx × nz cells of dx × dz metres. Cell [0, 0] has its top left corner at `origin`. */
export interface Grid {
  nx: number;
  nz: number;
  dx: number;
  dz: number;
  origin: Point;
}

/** The plane-strain stiffnesses in Voigt notation: (σxx, σzz, σxz) = C (εxx, εzz, 2 εxz). */
export const STIFFNESSES = ['c11', 'c13', 'c15', 'c33', 'c35', 'c55'] as const;
export const PROPERTIES = [...STIFFNESSES, 'rho'] as const;
export type Property = (typeof PROPERTIES)[number];

/** One cell's rock, in Pa and kg/m³. */
export type Rock = Record<Property, number>;

/** 1 / Qp and 1 / Qs in every cell. The medium's speeds are phase speeds at `frequency`, in Hz. */
export interface Loss {
  p: Float32Array;
  s: Float32Array;
  frequency: number;
}

/**
 * A rock for every cell. Each array is [z, x], so cell (ix, iz) is at iz * nx + ix. A fluid has c11 = c13 = c33 and no
 * other stiffness, and an empty cell has zeros throughout.
 */
export type Medium = Record<Property, Float32Array> & {
  grid: Grid;
  /** The part of each cell that lies below the ground, where that cuts cells. It is 1 in all others. */
  share?: Float32Array;
  loss?: Loss;
};

export type Matter = 'solid' | 'fluid' | 'empty';

export function matterOf({ c55, rho }: Medium, cell: number): Matter {
  return c55[cell] > 0 ? 'solid' : rho[cell] > 0 ? 'fluid' : 'empty';
}

/** A medium of zeros in shared memory, so that workers read it without a copy. */
export function allocateMedium(grid: Grid): Medium {
  const plane = (): Float32Array => new Float32Array(new SharedArrayBuffer(4 * grid.nx * grid.nz));
  return {
    grid,
    c11: plane(),
    c13: plane(),
    c15: plane(),
    c33: plane(),
    c35: plane(),
    c55: plane(),
    rho: plane(),
  };
}

export function rockAt(medium: Medium, cell: number): Rock {
  return {
    c11: medium.c11[cell],
    c13: medium.c13[cell],
    c15: medium.c15[cell],
    c33: medium.c33[cell],
    c35: medium.c35[cell],
    c55: medium.c55[cell],
    rho: medium.rho[cell],
  };
}
