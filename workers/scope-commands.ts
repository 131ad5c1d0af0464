// Lets one team serve several solvers. Scopes nest, as the arena's memory does.
import type { WorkerState } from './worker-state.js';

function replace(state: WorkerState, next: WorkerState): void {
  for (const key of Object.keys(state)) delete state[key as keyof WorkerState];
  Object.assign(state, next);
}

export const SCOPE_COMMANDS = {
  /** Sets aside all that the worker holds. */
  beginScope(state: WorkerState): void {
    const { machine, handOver } = state;
    replace(state, { machine, handOver, outer: { state: { ...state }, release: machine.arena.mark() } });
  },

  /** Frees all that came after `beginScope`, and takes back what was set aside. */
  endScope(state: WorkerState): void {
    const outer = state.outer!;
    outer.release();
    replace(state, outer.state);
  },
};
