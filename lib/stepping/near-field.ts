// A source's near field is far sharper than any wave, so the basis lacks it. It is also nearly static: what is
// missing is, to first order, the fine solution of (K + s² M) w = f less the coarse one, times the wavelet.
// That difference fades within an element or two, so both are solved on a small patch with free edges.
import { elementRect, locate } from '../coarse/mesh.js';
import type { CoarseOperator } from '../coarse/operator.js';
import type { Space } from '../coarse/space.js';
import { extract } from '../fine/domain.js';
import { highestFineFrequency } from '../fine/element.js';
import { FINE_STABILITY, GridStepper } from '../fine/grid-stepper.js';
import type { Functional } from '../fine/points.js';
import type { Machine } from '../kernels/machine.js';
import { coarseUnit, loadSources } from './coarse-subdomain.js';
import { fineUnit, loadSource } from './fine-subdomain.js';
import { OwnedBlocks } from './owned-blocks.js';
import { Sweeper } from './sweeper.js';

/** For each element near a source, the displacement that the basis misses, in metres to a unit of the wavelet. */
export type NearField = Map<number, Float32Array>;

/** Rings of elements around the source's own: those corrected, and those solved on. */
const [CORRECTED, SOLVED] = [1, 2];
/** The load grows by e this many times, after which the start's transient is negligible. */
const GROWTH = 8;

function around(
  { domain, mesh }: Pick<Space, 'domain' | 'mesh'>,
  { cells }: Functional,
  rings: number,
): { elements: number[]; columns: number; rows: number } {
  const range = (axis: 'x' | 'z', along: (cell: number) => number): number[] => {
    const places = cells.map(along).sort();
    const last = mesh[axis].edges.length - 2;
    const first = Math.max(0, locate(mesh[axis], places[0]) - rings);
    return Array.from(
      { length: Math.min(last, locate(mesh[axis], places.at(-1)!) + rings) - first + 1 },
      (_, i) => first + i,
    );
  };
  const columns = range('x', (cell) => cell % domain.nx);
  const rows = range('z', (cell) => Math.floor(cell / domain.nx));
  return {
    elements: rows.flatMap((ez) => columns.map((ex) => ez * mesh.nx + ex)),
    columns: columns.length,
    rows: rows.length,
  };
}

export function correctedElements(space: Pick<Space, 'domain' | 'mesh'>, source: Functional): number[] {
  return around(space, source, CORRECTED).elements;
}

/**
 * A load that grows as exp(s t) drives the field w exp(s t), so the time steppers solve (K + s² M) w = f.
 * These are its amplitudes, growing to 1 just after the last step, at the rate that makes that exact.
 */
function growingLoad(s: number, timeStep: number): Float32Array {
  const rate = 2 * Math.asinh((s * timeStep) / 2);
  const steps = Math.ceil(GROWTH / rate);
  return new Float32Array(steps).map((_, step) => Math.exp(rate * (step - steps)));
}

export function nearField(
  machine: Machine,
  space: Space,
  operator: CoarseOperator,
  source: Functional,
  frequency: number,
): NearField {
  const { domain, mesh } = space;
  const s = 2 * Math.PI * frequency;
  const { elements, columns, rows } = around(space, source, SOLVED);
  const rect = elementRect(mesh, elements[0], columns, rows);
  return machine.arena.scoped(() => {
    const patch = extract(domain, rect);
    const fineStep = (0.99 * FINE_STABILITY[2]) / highestFineFrequency(patch);
    const fine = new GridStepper(machine, patch, fineStep, 2);
    loadSource(fine, domain, rect, source, fineStep);
    fine.step(growingLoad(s, fineStep));

    const owners = new Int32Array(mesh.nx * mesh.nz).fill(1);
    for (const element of elements) owners[element] = 0;
    const blocks = new OwnedBlocks(
      machine,
      mesh,
      operator,
      owners,
      0,
      1 / Math.max(s, operator.highestFrequency),
    );
    const coarse = new Sweeper(machine, blocks, 1, undefined, false);
    loadSources(machine, space, blocks, coarse, { sources: [source], lanes: 1 });
    for (const amplitude of growingLoad(s, blocks.timeStep)) coarse.step(2, amplitude);

    const units = [fineUnit(domain, source, fineStep), coarseUnit(space, source, blocks.timeStep)];
    const missing = (element: number): Float32Array => {
      const { x0, z0, nx, nz } = elementRect(mesh, element);
      const { functions } = space.basisOf(element);
      const { u } = coarse.elements[blocks.elements.findIndex((owned) => owned.element === element)];
      return new Float32Array(2 * (nx + 1) * (nz + 1)).map((_, unknown) => {
        const node = unknown >> 1;
        const at = fine.index(
          x0 - rect.x0 + (node % (nx + 1)),
          z0 - rect.z0 + Math.floor(node / (nx + 1)),
          unknown & 1,
        );
        let sum = 0;
        for (let j = 0; j < u.length; j++) sum += functions[unknown * u.length + j] * u[j];
        return units[0] * fine.u[at] - units[1] * sum;
      });
    };
    return new Map(correctedElements(space, source).map((element) => [element, missing(element)]));
  });
}
