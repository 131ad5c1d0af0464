// The public API. Whatever is exported here must keep working.
export { InputError } from './support/errors.js';
export { misfitGradient } from './library/gradient.js';
export { coarseMatrices } from './library/matrices.js';
export { buildBasis, modelShots } from './library/model.js';
export type {
  Basis,
  Figures,
  Gather,
  GradientOptions,
  GradientResult,
  MeasuredError,
  Misfit,
  ModelOptions,
  Options,
  Progress,
  ShotMisfit,
  ShotResult,
  Snapshot,
  Survey,
  SurveyResult,
} from './library/types.js';
export { createMedium, type MediumDescription } from './medium/create.js';
export type { Medium } from './medium/medium.js';
export type { SparseMatrix } from './algebra/sparse.js';
export type { CoarseMatrices } from './solver/preparation/matrices.js';

// The kernels' declarations name this type, and Node's own do not have it. It merges with a browser's.
declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace
  namespace WebAssembly {
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type
    interface Memory {}
  }
}
