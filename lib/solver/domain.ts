import { padDomain } from '../fine/absorbing.js';
import type { Domain } from '../fine/domain.js';
import { makePatch } from '../fine/element.js';
import { remembered } from '../support/remembered.js';
import { waveletBand } from '../survey/wavelet.js';
import type { Problem } from './problem.js';

const domains = new WeakMap<Problem, Domain>();

/** A problem's model with its absorbing layers. It takes a pass over every cell, so it is made once. */
export function domainOf(problem: Problem): Domain {
  const { medium, boundaries, wavelet, duration, solver } = problem;
  return remembered(domains, problem, () =>
    padDomain(makePatch(medium, solver.element), boundaries, solver.damping, {
      band: waveletBand(wavelet),
      tolerance: solver.tolerance,
      duration,
    }),
  );
}
