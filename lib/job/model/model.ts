import { allocateMedium, type Medium } from '../../medium/medium.js';
import { refineMedium } from '../../medium/refine.js';
import { mediumFaults } from '../../medium/rock.js';
import type { Context } from '../context.js';
import type { ModelEntry } from '../schema/model.js';
import { type Background, logBackground, rockBackground } from './background.js';
import { describesRock, passes } from './constants.js';
import { planGenerators } from './generators.js';
import { type Grids, modelGrids } from './grid.js';

/** A model whose keys and file headers have been checked. */
export interface ModelPlan {
  grids: Grids;
  /** Reads and generates the cells. Absent when the plan has errors. */
  build?: () => Medium | undefined;
}

/** The plan for a medium that is already made. */
export function readyModel(
  medium: Medium,
): Pick<ModelPlan, 'build'> & { grids: Pick<Grids, 'whole' | 'refined'> } {
  return { grids: { whole: medium.grid, refined: medium.grid }, build: () => medium };
}

function backgroundOf(model: ModelEntry, onlyLayers: boolean, context: Context): Background | undefined {
  if (model.log) return logBackground(model, model.log, context);
  if (!onlyLayers) return rockBackground(model, context);
  const grids = modelGrids(model, new Map(), context.findings);
  return grids && { grids, fill: () => true };
}

export function planModel(model: ModelEntry, context: Context): ModelPlan | undefined {
  const { findings } = context;
  const before = findings.errorCount;
  const onlyLayers = model.layers.length > 0 && !model.log && !describesRock(model);
  const background = backgroundOf(model, onlyLayers, context);
  const generate = planGenerators(model, !onlyLayers, findings);
  if (!background) return undefined;
  const { grids } = background;
  if (findings.errorCount > before) return { grids };

  const build = (): Medium | undefined => {
    const medium = allocateMedium(grids.cropped);
    if (!background.fill(medium)) return undefined;
    generate(medium, grids.whole);
    // Scaling can undo what has been checked.
    const blamed = model.boxes.length > 0 ? 'boxes' : 'heterogeneity';
    const faults = model[blamed].length > 0 ? mediumFaults(medium) : [];
    const advised = faults.map(({ message }) => ({ message: `${message} Change the rock by less.` }));
    return passes(advised, ['model', blamed], findings) ? refineMedium(medium, model.refine) : undefined;
  };
  return { grids, build };
}
