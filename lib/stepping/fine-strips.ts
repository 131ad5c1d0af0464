// How the fine grid's work is counted, and shared among threads.
import { clamp, type Domain } from '../fine/domain.js';
import { gridShape } from '../fine/grid-planes.js';
import { LadderAxis } from '../fine/ladder-mass.js';

/** The time that a cell on the ladders' path takes, in ordinary cells. */
const LADDER_COST = 2;

/** Each step spoils two more rows from a cut edge. */
export const HALO_PER_STEP = 2;

/** More steps between exchanges save memory traffic, but widen the halos that are stepped twice. */
const STEPS_PER_PASS = 8;

/**
 * The domain's node rows that one worker owns, with the ladders beside them. It also steps `halo` rows on either
 * side, which its neighbours refresh.
 */
export interface Strip {
  rank: number;
  first: number;
  end: number;
  halo: number;
}

export interface FineSize {
  /** With the ladders' own. */
  nodes: number;
  stride: number;
  /** A step's work in ordinary cells: on one of the domain's rows, on the ladders above and below, and in all. */
  work: Record<'row' | 'top' | 'bottom' | 'total', number>;
}

export function fineSize({ nx, nz, ladders }: Domain): FineSize {
  const x = new LadderAxis(nx, ladders.left, ladders.right, 0);
  const z = new LadderAxis(nz, ladders.top, ladders.bottom, 0);
  const { stride, left, right } = gridShape({ x, z });
  const row = stride + (LADDER_COST - 1) * Math.min(stride, left + right);
  const [top, bottom] = [z.before, z.after].map((rungs) => LADDER_COST * stride * rungs);
  return {
    nodes: (x.cells + 1) * (z.cells + 1),
    stride,
    work: { row, top, bottom, total: row * (nz + 1) + top + bottom },
  };
}

/** Strips of equal work. The first and the last own the ladders above and below, and none is thinner than a halo. */
export function cutStrips(domain: Domain, threads: number, stepsPerSample: number): Strip[] {
  const rows = domain.nz + 1;
  const count = clamp(Math.floor(rows / (2 * HALO_PER_STEP)), 1, threads);
  const most = clamp(Math.floor(rows / count / (16 * HALO_PER_STEP)), 1, STEPS_PER_PASS);
  const halo = HALO_PER_STEP * Math.ceil(stepsPerSample / Math.ceil(stepsPerSample / most));
  const { row, top, bottom } = fineSize(domain).work;
  const strips: Strip[] = [];
  for (let rank = 0, first = 0; rank < count; rank++) {
    const [others, above] = [count - 1 - rank, rank === 0 ? top : 0];
    const rest = above + row * (rows - first);
    // A ladder cannot be divided, so where the bottom one is more than a share the others split what is above it.
    const share = Math.min((rest + bottom) / (others + 1), rest / others);
    const end = others
      ? clamp(first + Math.round((share - above) / row), first + halo, rows - others * halo)
      : rows;
    strips.push({ rank, first, end, halo });
    first = end;
  }
  return strips;
}
