import { type Axis, type CoarseMesh, evenCuts } from '../coarse/mesh.js';
import {
  clamp,
  type Domain,
  extract,
  modelCell,
  type Patch,
  PATCH_PLANES,
  type Rect,
} from '../fine/domain.js';

/** A tile's extent along one axis: `count` elements from `first`, and cells of margin before and after. */
export interface Span {
  first: number;
  count: number;
  margins: [number, number];
}

/** Elements whose bases are built together. */
export interface Tile {
  x: Span;
  z: Span;
}

/** All that a tile's bases depend on: the rock with its margin, and where in it the elements lie. */
export interface TileContents {
  patch: Patch;
  elements: Rect[];
}

/** Tiles this many cells across are large enough to hold travelling waves, and small enough for the cache. */
const TILE_CELLS = 224;

function spans({ edges, deep }: Axis, absorbs: boolean[], most: number, margin: number): Span[] {
  const total = edges.length - 1;
  const ends: number[] = [];
  for (const count of [deep[0], total - deep[0] - deep[1], deep[1]]) {
    const start = ends.at(-1) ?? 0;
    ends.push(...evenCuts(count, Math.ceil(count / most)).map((cut) => start + cut));
  }
  return ends.map((end, i) => {
    const first = ends[i - 1] ?? 0;
    // Waves leave through an absorbing edge, so there the rock is carried on. A free edge is the tile's own.
    const room = [edges[first], edges[total] - edges[end]].map((cells, side) =>
      absorbs[side] ? margin : cells,
    );
    return { first, count: end - first, margins: [Math.min(margin, room[0]), Math.min(margin, room[1])] };
  });
}

/** Tiles of at most `most` elements a side, with a `margin` in cells. They never depend on the threads. */
export function planTiles(
  { padding }: Domain,
  mesh: CoarseMesh,
  most: number,
  margin: { x: number; z: number },
): Tile[] {
  const columns = spans(mesh.x, [padding.left > 0, padding.right > 0], most, margin.x);
  const rows = spans(mesh.z, [padding.top > 0, padding.bottom > 0], most, margin.z);
  return rows.flatMap((z) => columns.map((x) => ({ x, z })));
}

export function elementsPerTile(cells: { x: number; z: number }): number {
  return clamp(Math.round(TILE_CELLS / Math.sqrt(cells.x * cells.z)), 3, 8);
}

/** Whether the rock in a rectangle stays the same along an axis. */
function isUniformAlong(domain: Domain, { x0, z0, nx, nz }: Rect, axis: 'x' | 'z'): boolean {
  for (let iz = z0; iz < z0 + nz; iz++) {
    for (let ix = x0; ix < x0 + nx; ix++) {
      const cell = modelCell(domain, ix, iz);
      const start = axis === 'x' ? modelCell(domain, x0, iz) : modelCell(domain, ix, z0);
      if (
        cell !== start &&
        PATCH_PLANES.some((name) => domain.medium[name][cell] !== domain.medium[name][start])
      )
        return false;
    }
  }
  return true;
}

/** Which axes of a tile have elements that are all alike, as in flat layers and absorbing ones. */
export function repeats(
  domain: Domain,
  mesh: CoarseMesh,
  tile: Tile,
  margin: { x: number; z: number },
): { x: boolean; z: boolean } {
  const rect = tileRect(mesh, tile);
  const along = (axis: 'x' | 'z'): boolean => {
    const { first, count, margins } = tile[axis];
    const { edges } = mesh[axis];
    const size = edges[first + 1] - edges[first];
    return (
      margins.every((cells) => cells === margin[axis]) &&
      edges.slice(first, first + count + 1).every((edge, i) => edge === edges[first] + i * size) &&
      isUniformAlong(domain, rect, axis)
    );
  };
  return { x: along('x'), z: along('z') };
}

function tileRect(mesh: CoarseMesh, { x, z }: Tile): Rect {
  const [x0, z0] = [mesh.x.edges[x.first] - x.margins[0], mesh.z.edges[z.first] - z.margins[0]];
  const [x1, z1] = [
    mesh.x.edges[x.first + x.count] + x.margins[1],
    mesh.z.edges[z.first + z.count] + z.margins[1],
  ];
  return { x0, z0, nx: x1 - x0, nz: z1 - z0 };
}

/**
 * Along an axis that repeats, one element stands for all, in the middle of `most` like it. Such tiles have the
 * same contents however many elements they cover, so they are built once.
 */
export function tileContents(
  domain: Domain,
  mesh: CoarseMesh,
  tile: Tile,
  repeated: { x: boolean; z: boolean },
  most: number,
): TileContents {
  const rect = tileRect(mesh, tile);
  const [x, z] = (['x', 'z'] as const).map((axis) => {
    const { first, count, margins } = tile[axis];
    const edges = mesh[axis].edges
      .slice(first, first + count + 1)
      .map((edge, _, [start]) => edge - start + margins[0]);
    if (!repeated[axis]) return { edges, length: edges[count] + margins[1], step: 1 };
    const size = edges[1] - edges[0];
    const start = margins[0] + (most >> 1) * size;
    return { edges: [start, start + size], length: most * size + 2 * margins[0], step: 0 };
  });
  const patch = extract(domain, { ...rect, nx: x.length, nz: z.length }, x.step, z.step);
  const elements = z.edges.slice(1).flatMap((bottom, j) =>
    x.edges.slice(1).map((right, i) => ({
      x0: x.edges[i],
      z0: z.edges[j],
      nx: right - x.edges[i],
      nz: bottom - z.edges[j],
    })),
  );
  return { patch, elements };
}

/** Visits a tile's elements, each with its place in the list of `tileContents`. */
export function forEachElement(
  mesh: CoarseMesh,
  { x, z }: Tile,
  repeated: { x: boolean; z: boolean },
  visit: (element: number, slot: number) => void,
): void {
  for (let j = 0; j < z.count; j++) {
    for (let i = 0; i < x.count; i++) {
      visit(
        (z.first + j) * mesh.nx + x.first + i,
        (repeated.z ? 0 : j) * (repeated.x ? 1 : x.count) + (repeated.x ? 0 : i),
      );
    }
  }
}
