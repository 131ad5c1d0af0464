import type { Fault } from '../../medium/faults.js';
import { allocateMedium, type Grid, type Medium, PROPERTIES } from '../../medium/medium.js';
import { refineMedium } from '../../medium/refine.js';
import { extentOf } from '../../medium/region.js';
import {
  type CellValues,
  fillMedium,
  keyFaults,
  mediumFaults,
  ROCK_KEYS,
  type RockDescription,
  type RockKey,
} from '../../medium/rock.js';
import { figure } from '../../wording.js';
import type { Context } from '../context.js';
import { reading } from '../files.js';
import type { ModelEntry } from '../schema/model.js';
import { type ArrayFile, openArrayFile } from './array-file.js';
import { readCellValues } from './cell-values.js';
import { constantValue, describesRock, passes } from './constants.js';
import { planGenerators } from './generators.js';
import { type Grids, modelGrids } from './grid.js';

/** The rock that the generators start from. */
interface Background {
  constants: RockDescription<number>;
  files: Map<RockKey, ArrayFile>;
  /** Whether every file could be opened, so that the model's shape is known. */
  opened: boolean;
}

function openBackground(model: ModelEntry, { files, findings }: Context): Background {
  const background: Background = { constants: {}, files: new Map(), opened: true };
  passes(keyFaults(model), ['model'], findings);
  for (const key of ROCK_KEYS) {
    const value = model[key];
    if (value === undefined) continue;
    const entry = typeof value === 'string' ? { file: value } : value;
    if (typeof entry === 'number' || 'value' in entry) {
      background.constants[key] = constantValue(key, entry, ['model'], findings);
      continue;
    }
    const file = findings.attempt(['model', key], () =>
      reading(entry.file, () => openArrayFile(entry, files)),
    );
    if (file) background.files.set(key, file);
    else background.opened = false;
  }
  return background;
}

function withCropAdvice(fault: Fault, grid: Grid): Fault {
  if (fault.seabed === undefined) return fault;
  const below = `${figure(fault.seabed)}, ${figure(extentOf(grid, 'z')[1])}`;
  return { ...fault, message: `${fault.message} Leave it out with \`crop: {z: [${below}]}\`.` };
}

function fillBackground(
  medium: Medium,
  background: Background,
  grids: Grids,
  { findings }: Context,
): boolean {
  const before = findings.errorCount;
  const values: RockDescription<CellValues> = { ...background.constants };
  // Files are read into the medium's own arrays and converted there, so that no second copy is held.
  const spare = PROPERTIES.map((property) => medium[property]);
  for (const [key, file] of background.files) {
    const target = spare.pop() ?? new Float32Array(medium.rho.length);
    findings.attempt(['model', key], () =>
      reading(file.entry.file, () => readCellValues(target, key, file, grids)),
    );
    values[key] = target;
  }
  if (findings.errorCount > before) return false;
  const faults = fillMedium(medium, values).map((fault) => withCropAdvice(fault, medium.grid));
  return passes(faults, ['model'], findings);
}

/** A model whose keys and file headers have been checked. */
export interface ModelPlan {
  grids: Grids;
  /** Reads and generates the cells. Absent when the plan has errors. */
  build?: () => Medium | undefined;
}

export function planModel(model: ModelEntry, context: Context): ModelPlan | undefined {
  const { findings } = context;
  const before = findings.errorCount;
  const hasBackground = describesRock(model) || model.layers.length === 0;
  const background = hasBackground ? openBackground(model, context) : undefined;
  const generate = planGenerators(model, hasBackground, findings);
  if (background?.opened === false) return undefined;
  const grids = modelGrids(model, background?.files ?? new Map(), findings);
  if (!grids || findings.errorCount > before) return grids && { grids };

  const build = (): Medium | undefined => {
    const medium = allocateMedium(grids.cropped);
    if (background && !fillBackground(medium, background, grids, context)) return undefined;
    generate(medium, grids.whole);
    // Only a box's scale can undo what has been checked.
    if (model.boxes.length > 0) {
      const faults = mediumFaults(medium).map(({ message }) => ({
        message: `${message} Scale vp and vs more nearly alike.`,
      }));
      if (!passes(faults, ['model', 'boxes'], findings)) return undefined;
    }
    return refineMedium(medium, model.refine);
  };
  return { grids, build };
}
