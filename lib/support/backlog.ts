/** Tasks that run in turn while their caller gets on with the next. After a failure, none is started. */
export class Backlog {
  readonly #pending: Promise<void>[] = [];
  #failure?: { error: unknown };

  /** `most` tasks may be waiting or running. */
  constructor(private readonly most: number) {}

  /** Returns as soon as there is room for the task. Throws an earlier one's failure. */
  async add(task: () => Promise<void>): Promise<void> {
    const before = this.#pending.at(-1) ?? Promise.resolve();
    this.#pending.push(
      before
        .then(() => (this.#failure ? undefined : task()))
        .catch((error) => void (this.#failure = { error })),
    );
    if (this.#pending.length > this.most) await this.#pending.shift();
    if (this.#failure) throw this.#failure.error;
  }

  /** Waits for every task, however they end. */
  async idle(): Promise<void> {
    await this.#pending.splice(0).at(-1);
  }

  /** The same, but throws if one has failed. */
  async drain(): Promise<void> {
    await this.idle();
    if (this.#failure) throw this.#failure.error;
  }
}
