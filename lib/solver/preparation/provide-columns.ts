import { FACES } from '../../basis/mesh.js';
import type { Column } from '../../coarse/ladder/columns.js';
import type { Team } from '../../parallel/team.js';
import { aimOf, type Plan } from '../plan.js';

/** The share of their waves' norm that a ladder's modes may leave out, for a unit of tolerance. */
const RESIDUAL = 0.25;

/** The ladders' columns, once the workers have the space. They take too little time to be worth storing. */
export async function provideColumns(team: Team, plan: Plan): Promise<Column[]> {
  const { domain, band } = plan;
  const sides = [...FACES.keys()].filter((side) => domain.ladders[FACES[side]]).reverse();
  const residual = RESIDUAL * aimOf(plan);
  return (
    await team.map(
      'projectSide',
      sides.map((side) => ({ side, band, residual })),
    )
  ).flat();
}
