import type { ObservedGather } from '../observed/observed.js';
import type { ShotMisfit } from '../solver/solver.js';

export interface ShotFit {
  misfit: number;
  /** The misfit that traces of zeros would have, which gives it a scale. */
  energy: number;
  live: number;
  dead: number;
}

/** χ = ½ Σ (d − observed)² Δt over the live traces, and ∂χ/∂d = (d − observed) Δt. */
export function leastSquares(
  modelled: readonly Float32Array[],
  observed: readonly ObservedGather[],
  interval: number,
): ShotMisfit & { fit: ShotFit } {
  const fit = { misfit: 0, energy: 0, live: 0, dead: 0 };
  const adjoint = observed.map(({ values, live }, gather) => {
    const source = new Float32Array(values.length);
    const samples = values.length / live.length;
    live.forEach((isLive, trace) => {
      fit[isLive ? 'live' : 'dead']++;
      for (let i = trace * samples; isLive && i < (trace + 1) * samples; i++) {
        const residual = modelled[gather][i] - values[i];
        fit.misfit += 0.5 * residual ** 2 * interval;
        fit.energy += 0.5 * values[i] ** 2 * interval;
        source[i] = residual * interval;
      }
    });
    return source;
  });
  return { value: fit.misfit, adjoint, fit };
}
