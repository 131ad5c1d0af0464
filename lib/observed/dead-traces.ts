/** The traces that the user leaves out, such as `zero,7,12-14,3:40-45`. */
import { InputError } from '../support/errors.js';
import { counted, quoted } from '../support/wording.js';

export interface DeadTraces {
  /** Whether a trace of nothing but zeros is dead. */
  zero: boolean;
  /** Traces are numbered from 1 in their gather. Without a shot, they are dead in all. */
  ranges: { shot?: number; first: number; last: number }[];
}

/** `traces` has, for each shot, the number in its longest gather. */
export function parseDeadTraces(list: string | undefined, traces: readonly number[]): DeadTraces {
  const dead: DeadTraces = { zero: false, ranges: [] };
  for (const part of list?.split(',').map((text) => text.trim()) ?? []) {
    if (part === 'zero') {
      dead.zero = true;
      continue;
    }
    const match = /^(?:(\d+):)?(\d+)(?:-(\d+))?$/.exec(part);
    const refuse = (fault: string): InputError => new InputError(`--dead has ${quoted(part)}. ${fault}`);
    if (!match) throw refuse('Write zero, traces such as 7 or 12-14, or those of one shot such as 3:40-45.');
    const shot = match[1] === undefined ? undefined : Number(match[1]);
    const [first, last] = [Number(match[2]), Number(match[3] ?? match[2])];
    const most = shot === undefined ? traces.reduce((a, b) => Math.max(a, b)) : traces[shot - 1];
    if (most === undefined) throw refuse(`The job has ${counted(traces.length, 'shot')}, numbered from 1.`);
    if (first < 1 || first > last || last > most) throw refuse(`The traces run from 1 to ${most}.`);
    dead.ranges.push({ shot, first, last });
  }
  return dead;
}

export function isListed({ ranges }: DeadTraces, shot: number, trace: number): boolean {
  return ranges.some((range) => (range.shot ?? shot) === shot && trace >= range.first && trace <= range.last);
}
