import type { Plan } from '../plan.js';
import { CONTINUOUS } from './continuous-engine.js';
import { DISCONTINUOUS } from './discontinuous-engine.js';
import type { EngineKind } from './engine.js';
import { EXPLICIT } from './fine-engine.js';

export const ENGINES: Record<Plan['engine'], EngineKind> = {
  explicit: EXPLICIT,
  continuous: CONTINUOUS,
  discontinuous: DISCONTINUOUS,
};
