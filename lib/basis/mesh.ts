import type { Domain, Rect } from '../fine/domain.js';

/** The coarse elements' edges along one axis, in cells of the domain. */
export interface Axis {
  edges: number[];
  /** How many elements at each end lie a whole element or more inside an absorbing layer. */
  deep: [number, number];
}

/** Element (ex, ez) is number ez · nx + ex. */
export interface CoarseMesh {
  x: Axis;
  z: Axis;
  nx: number;
  nz: number;
}

/** An element's faces, in the order that every per-face list uses. The opposite of side s is s ^ 1. */
export const FACES = ['left', 'right', 'top', 'bottom'] as const;

/** Cuts `length` into `count` parts that differ by at most one, the longer ones first. Returns their ends. */
export function evenCuts(length: number, count: number): number[] {
  const [part, spare] = [Math.floor(length / count), length % count];
  return Array.from({ length: count }, (_, i) => (i + 1) * part + Math.min(i + 1, spare));
}

/** Deep in a layer the elements are all exactly `size` long, so that one basis serves a whole row of them. */
function divide(length: number, before: number, after: number, size: number): Axis {
  const [low, high] = [before, after].map((padding) => Math.max(0, Math.floor(padding / size) - 1));
  const inner = length - (low + high) * size;
  const edges = [
    ...Array.from({ length: low + 1 }, (_, i) => i * size),
    ...evenCuts(inner, Math.max(1, Math.round(inner / size))).map((cut) => low * size + cut),
    ...Array.from({ length: high }, (_, i) => length - (high - 1 - i) * size),
  ];
  return { edges, deep: [low, high] };
}

/** A source or receiver on the model's edge reaches this many cells beyond it. */
const GUARD = 2;
/** Narrower elements than this share of the others would shorten the time step. */
const NARROWEST = 0.7;

/**
 * The plain cells needed between the model and a ladder, which have elements of their own. What a basis misses of a
 * source spreads over the source's whole element, and a ladder cannot take a near field, so it is tied to no such element.
 */
export function bufferFor(size: number): number {
  return GUARD + Math.ceil(NARROWEST * size);
}

function divideWithBuffers(length: number, before: number, after: number, size: number): Axis {
  const [low, high] = [before, after].map((padding) => Math.max(0, padding - GUARD));
  const edges = [0];
  for (const part of [low, length - low - high, high].filter((cells) => cells > 0)) {
    const start = edges.at(-1)!;
    for (const cut of evenCuts(part, Math.max(1, Math.round(part / size)))) edges.push(start + cut);
  }
  return { edges, deep: [0, 0] };
}

/** A mesh of elements as near to `cells` in size as divides the domain. */
export function coarseMesh(
  { nx, nz, padding, ladders }: Domain,
  cells: { x: number; z: number },
): CoarseMesh {
  const cut = Object.keys(ladders).length > 0 ? divideWithBuffers : divide;
  const x = cut(nx, padding.left, padding.right, cells.x);
  const z = cut(nz, padding.top, padding.bottom, cells.z);
  return { x, z, nx: x.edges.length - 1, nz: z.edges.length - 1 };
}

/** The cells of `columns` × `rows` elements, from the given one. */
export function elementRect({ x, z, nx }: CoarseMesh, element: number, columns = 1, rows = 1): Rect {
  const [ex, ez] = [element % nx, Math.floor(element / nx)];
  const [x0, z0] = [x.edges[ex], z.edges[ez]];
  return { x0, z0, nx: x.edges[ex + columns] - x0, nz: z.edges[ez + rows] - z0 };
}

/** The element across a face, or −1 at the edge of the domain. */
export function neighbour({ nx, nz }: CoarseMesh, element: number, side: number): number {
  const ex = (element % nx) + [-1, 1, 0, 0][side];
  const ez = Math.floor(element / nx) + [0, 0, -1, 1][side];
  return ex < 0 || ex >= nx || ez < 0 || ez >= nz ? -1 : ez * nx + ex;
}

/** Which element along an axis holds a cell. */
export function locate({ edges }: Axis, cell: number): number {
  let [low, high] = [0, edges.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (edges[middle] <= cell) low = middle;
    else high = middle;
  }
  return low;
}

export function elementAt(mesh: CoarseMesh, cellX: number, cellZ: number): number {
  return locate(mesh.z, cellZ) * mesh.nx + locate(mesh.x, cellX);
}
