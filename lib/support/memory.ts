import { totalmem } from 'node:os';

/** The bytes that this process may use: the machine's memory, or its container's or batch job's limit. */
export function memoryLimit(): number {
  // Without a limit, Node reports undefined, 0 or 2⁶⁴, according to its version and the system.
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
