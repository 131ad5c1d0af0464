import type { ElementBasis } from '../basis/element-basis.js';

/** Room for the elements round a few sources, or for a tile and its neighbours. */
const BYTES = 64e6;

/**
 * The bases that a worker has read lately. A new one takes the memory of the stalest, since touching fresh pages
 * costs several times more than reading the file.
 */
export class RecentBases {
  /** Stalest first. */
  readonly #held = new Map<number | string, { basis: ElementBasis; task: number }>();
  #task = 0;

  /** `length` is the most numbers that any basis's functions have. */
  constructor(private readonly length: number) {}

  /** From here on, a basis given out earlier may lose its functions. It is then left empty, never wrong. */
  endTask(): void {
    this.#task++;
  }

  /** The basis of a kind of element. `read` puts its functions at the start of the buffer that it is given. */
  get(kind: number | string, read: (buffer?: ArrayBuffer) => ElementBasis): ElementBasis {
    let basis = this.#held.get(kind)?.basis;
    if (!basis) {
      const buffer = this.#vacate();
      if (!buffer) return read();
      basis = read(buffer);
    }
    this.#held.delete(kind);
    this.#held.set(kind, { basis, task: this.#task });
    return basis;
  }

  /** Gives nothing if the present task may be using all the room. */
  #vacate(): ArrayBuffer | undefined {
    // Tiny bases would otherwise be held by the hundred thousand.
    if (this.#held.size < Math.min(256, Math.floor(BYTES / (4 * this.length))))
      return new ArrayBuffer(4 * this.length);
    const [stalest] = this.#held;
    if (!stalest || stalest[1].task === this.#task) return undefined;
    this.#held.delete(stalest[0]);
    const buffer = stalest[1].basis.functions.buffer as ArrayBuffer;
    return structuredClone(buffer, { transfer: [buffer] });
  }
}
