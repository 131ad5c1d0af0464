import { basename } from 'node:path';
import { largestEigenvalue } from '../algebra/lanczos.js';
import type { BlockOrder } from '../coarse/blocks.js';
import { isDamped } from '../coarse/damping.js';
import { type CoarseMesh, elementRect, FACES, neighbour } from '../coarse/mesh.js';
import {
  assembleOperator,
  type CoarseOperator,
  coefficientStarts,
  faceRows,
  type StiffnessBlock,
} from '../coarse/operator.js';
import { connect } from '../parallel/mailboxes.js';
import { partition } from '../parallel/partition.js';
import type { Team } from '../parallel/team.js';
import { findBorders } from '../stepping/sweeper.js';
import { openEntry } from '../store/entry.js';
import { contentKey, entryPath } from '../store/location.js';
import { type OperatorHeader, readOperator, writeOperator } from '../store/operators.js';
import { openSpace } from '../store/space.js';
import type { ProvidedBasis } from './provide-basis.js';
import type { Runtime } from './solver.js';

/** Each element's subdomain, and how many there are. */
export function decompose(
  mesh: CoarseMesh,
  operator: CoarseOperator,
  threads: number,
): { owners: Int32Array; subdomains: number } {
  // Multiplications in a step: two sweeps through the face matrix, twice each, and the damping once.
  const costs = Float64Array.from(
    operator.sizes,
    (size, element) =>
      size * (4 * faceRows(operator, element) + (operator.dampings[element] < 0 ? 0 : size) + 40),
  );
  const subdomains = Math.min(threads, costs.length);
  return { owners: partition(costs, mesh.nx, subdomains), subdomains };
}

/** Projects each distinct block once. */
async function project(
  team: Team,
  { space: stored, groups }: ProvidedBasis,
  { onProgress }: Runtime,
): Promise<CoarseOperator> {
  const { domain, mesh, kindOf } = openSpace(stored);
  const firstSeen = new Map<string, number>();
  const twins = { stiffness: [] as number[], damping: [] as number[] };
  const orders = groups
    .map((group) => {
      const order: BlockOrder = { stiffness: [], damping: [] };
      const want = (part: keyof BlockOrder, element: number, features: unknown[]): void => {
        const key = `${part} ${kindOf(element)} ${features}`;
        if (!firstSeen.has(key)) {
          firstSeen.set(key, element);
          order[part].push(element);
        }
        twins[part][element] = firstSeen.get(key)!;
      };
      for (const element of group) {
        want(
          'stiffness',
          element,
          FACES.map((_, side) => neighbour(mesh, element, side)).map((other) => other >= 0 && kindOf(other)),
        );
        const rect = elementRect(mesh, element);
        const along = [isDamped(domain, rect, 'x') && rect.x0, isDamped(domain, rect, 'z') && rect.z0];
        if (along.some((place) => place !== false)) want('damping', element, along);
      }
      return order;
    })
    .filter(({ stiffness, damping }) => stiffness.length + damping.length > 0);

  onProgress?.({ stage: 'operator', done: 0, total: orders.length });
  const results = await team.map('projectBlocks', orders, (_, done) =>
    onProgress?.({ stage: 'operator', done, total: orders.length }),
  );
  const stiffness = new Map<number, StiffnessBlock>();
  const damping = new Map<number, Float32Array>();
  orders.forEach((order, i) => {
    order.stiffness.forEach((element, j) => stiffness.set(element, results[i].stiffness[j]));
    order.damping.forEach((element, j) => damping.set(element, results[i].damping[j]));
  });
  return assembleOperator(
    mesh,
    twins.stiffness.map((twin) => stiffness.get(twin)!),
    Array.from(twins.damping, (twin) => damping.get(twin)),
  );
}

async function highestFrequency(
  team: Team,
  mesh: CoarseMesh,
  operator: CoarseOperator,
  scale: number,
): Promise<number> {
  const { owners, subdomains } = decompose(mesh, operator, team.size);
  const links = connect(subdomains, findBorders(mesh, operator, owners, 1));
  await team.each(
    'startMultiplying',
    links.map((ours, rank) => ({
      operator,
      owners,
      rank,
      timeStep: 1 / scale,
      links: ours,
    })),
  );
  const vector = new Float32Array(new SharedArrayBuffer(4 * coefficientStarts(operator).at(-1)!));
  const largest = await largestEigenvalue(vector, () => team.all('multiply', vector, subdomains));
  await team.all('stopMultiplying', undefined, subdomains);
  return Math.sqrt(largest);
}

/** Reads the coarse operator from the store, or builds and stores it. The workers must be using the space. */
export async function provideOperator(
  team: Team,
  basis: ProvidedBasis,
  frequency: number,
  runtime: Runtime,
): Promise<CoarseOperator> {
  const { domain, mesh, tiles, tileOf, slotOf } = basis.space;
  // The tiles' checksums, not their keys: a tile rebuilt by other kernels may turn its functions differently.
  const key = contentKey(
    { mesh, padding: domain.padding, sponge: domain.sponge, tiles: tiles.map(({ digest }) => digest) },
    [tileOf, slotOf],
  );
  const path = entryPath(runtime.cache, 'operator', key);
  const stored = openEntry<OperatorHeader>(path);
  if (typeof stored === 'object') return readOperator(stored);

  const operator = await project(team, basis, runtime);
  operator.highestFrequency = await highestFrequency(team, mesh, operator, 2 * Math.PI * frequency);
  const { nx, nz, dx, dz } = domain.medium.grid;
  const description = `${nx} × ${nz} cells of ${dx} × ${dz} m, ${Number(frequency.toPrecision(4))} Hz`;
  writeOperator(path, operator, { tiles: tiles.map((tile) => basename(tile.path)), description });
  if (stored === 'damaged') runtime.onNotice?.(`${path} was damaged, so it has been rebuilt.`);
  return operator;
}
