import { ARENA_BYTES, arenaLimit, memoryFailure } from '../support/memory.js';
import { roundUp } from './kernels.js';

const PAGE = 65536;
const GROWTH_PAGES = 64;

/** An array in an arena, and the byte offset by which kernels know it. */
export interface Block<T> {
  at: number;
  data: T;
}

type Layout = Readonly<Record<string, 'int' | 'float'>>;

/** A kernel's structure, as laid out in layout.ts. */
export class Struct<L extends Layout> {
  private readonly floats: Float32Array;

  constructor(
    private readonly layout: L,
    private readonly words: Uint32Array,
  ) {
    this.floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  }

  get at(): number {
    return this.words.byteOffset;
  }

  set(values: Partial<Record<keyof L, number>>): this {
    let word = 0;
    for (const name in this.layout) {
      const value = values[name];
      if (value !== undefined) (this.layout[name] === 'int' ? this.words : this.floats)[word] = value;
      word++;
    }
    return this;
  }
}

export function wordsIn(layout: Layout): number {
  return Object.keys(layout).length;
}

/**
 * One worker's memory, handed out like a stack, zeroed and on 64-byte lines. It is a shared WebAssembly
 * memory, which never moves, so that views and the native kernels' base address outlive its growth.
 */
export class Arena {
  readonly memory: WebAssembly.Memory;
  private buffer: WebAssembly.Memory['buffer'];
  /** Offset 0 stands for a missing pointer. */
  private top = 1024;
  /** Memory above this has never been handed out, so it is zero and need not be touched. */
  private used = this.top;

  /** `most` is the bytes that it may grow to. */
  constructor(private readonly most = arenaLimit(1)) {
    try {
      this.memory = new WebAssembly.Memory({ initial: 1, maximum: Math.floor(most / PAGE), shared: true });
    } catch (error) {
      throw memoryFailure(error);
    }
    this.buffer = this.memory.buffer;
  }

  float32(length: number): Block<Float32Array> {
    const at = this.allocate(4 * length);
    return { at, data: new Float32Array(this.buffer, at, length) };
  }

  float64(length: number): Block<Float64Array> {
    const at = this.allocate(8 * length);
    return { at, data: new Float64Array(this.buffer, at, length) };
  }

  words(length: number): Block<Uint32Array> {
    const at = this.allocate(4 * length);
    return { at, data: new Uint32Array(this.buffer, at, length) };
  }

  struct<L extends Layout>(layout: L): Struct<L> {
    return new Struct(layout, this.words(wordsIn(layout)).data);
  }

  /** Returns a function that frees everything allocated from now on. */
  mark(): () => void {
    const top = this.top;
    return () => {
      this.top = top;
    };
  }

  /** Frees whatever `work` allocates. */
  scoped<T>(work: () => T): T {
    const release = this.mark();
    try {
      return work();
    } finally {
      release();
    }
  }

  private allocate(bytes: number): number {
    const at = this.top;
    // The spare line lets a kernel read one vector past the end.
    const end = at + roundUp(bytes, 64) + 64;
    if (end > this.buffer.byteLength) {
      const pages = roundUp(Math.ceil(end / PAGE), GROWTH_PAGES);
      if (pages * PAGE > this.most) {
        throw new Error(
          this.most < ARENA_BYTES
            ? "A worker's share of the model needs more address space than `ulimit -v` leaves it. Raise that limit."
            : "A worker's share of the model needs more than its 4 GiB. Use more threads.",
        );
      }
      this.memory.grow(pages - this.buffer.byteLength / PAGE);
      this.buffer = this.memory.buffer;
    }
    if (at < this.used) new Float64Array(this.buffer, at, (Math.min(end, this.used) - at) / 8).fill(0);
    this.top = end;
    this.used = Math.max(this.used, end);
    return at;
  }
}
