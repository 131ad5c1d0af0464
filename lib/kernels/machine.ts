import { readFileSync } from 'node:fs';
import { InputError } from '../support/errors.js';
import { Arena } from './arena.js';
import type { Kernels } from './kernels.js';
import { loadAddon } from './native/addon.js';

export const KERNEL_CHOICES = ['auto', 'wasm', 'native'] as const;
export type KernelChoice = (typeof KERNEL_CHOICES)[number];

/** Which kernels run, and in what instruction set. */
export interface Backend {
  kernels: 'wasm' | 'native';
  instructions: string;
}

/** What numerical code computes with: memory, and the kernels that work in it. */
export interface Machine {
  arena: Arena;
  kernels: Kernels;
  backend: Backend;
}

const WASM: Backend = { kernels: 'wasm', instructions: 'simd128' };

/** Every backend that this processor can run, fastest first. */
export function availableBackends(): Backend[] {
  const addon = loadAddon();
  const sets = addon instanceof Error ? [] : addon.instructionSets();
  return [...sets.map((instructions): Backend => ({ kernels: 'native', instructions })), WASM];
}

export function chooseBackend(choice: KernelChoice): Backend {
  if (choice === 'wasm') return WASM;
  const [best] = availableBackends();
  if (choice === 'native' && best === WASM) {
    const addon = loadAddon();
    const cause =
      addon instanceof Error
        ? `${addon.message}. Install a C compiler and run \`npm rebuild gmsfem\`, or use`
        : 'this processor has none of AVX2, AVX-512 and NEON. Use';
    throw new InputError(`The native kernels cannot run: ${cause} \`--kernels wasm\`.`);
  }
  return best;
}

let compiled: WebAssembly.Module | undefined;

export function createMachine(backend: Backend, arenaBytes?: number): Machine {
  const arena = new Arena(arenaBytes);
  compiled ??= new WebAssembly.Module(readFileSync(new URL('wasm/kernels.wasm', import.meta.url)));
  const wasm = new WebAssembly.Instance(compiled, { env: { memory: arena.memory } }).exports;
  const kernels = { ...wasm } as unknown as Kernels;
  if (backend.kernels === 'native') {
    const addon = loadAddon();
    if (addon instanceof Error) throw addon;
    Object.assign(kernels, addon.bind(new Uint8Array(arena.memory.buffer), backend.instructions));
  }
  return { arena, kernels, backend };
}
