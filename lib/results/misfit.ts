/** Accumulates the relative L2 difference ‖a − reference‖ / ‖reference‖, with no rescaling. */
export class Misfit {
  /** Sums of squares. */
  difference = 0;
  reference = 0;

  static between(values: Float32Array, reference: Float32Array): Misfit {
    const misfit = new Misfit();
    for (let i = 0; i < values.length; i++) misfit.add(values[i], reference[i]);
    return misfit;
  }

  add(value: number, reference: number): void {
    this.difference += (value - reference) ** 2;
    this.reference += reference ** 2;
  }

  include(part: Misfit): this {
    this.difference += part.difference;
    this.reference += part.reference;
    return this;
  }

  /** Infinite where only the reference is zero. */
  get relative(): number {
    return this.difference === 0 ? 0 : Math.sqrt(this.difference / this.reference);
  }
}

/** Misfits by name, each begun when it is first used. */
export class Misfits {
  readonly #byName = new Map<string, Misfit>();

  include(name: string, part: Misfit): void {
    this.#byName.set(name, (this.#byName.get(name) ?? new Misfit()).include(part));
  }

  get relative(): Record<string, number> {
    return Object.fromEntries([...this.#byName].map(([name, misfit]) => [name, misfit.relative]));
  }

  /** Nothing if there are none. */
  get largest(): number | undefined {
    return this.#byName.size > 0 ? Math.max(...Object.values(this.relative)) : undefined;
  }
}

type Component = { field: string; values: Float32Array };

/** Between two records of a shot. The components of a field count together. */
export function fieldMisfits(gathers: readonly Component[], reference: readonly Component[]): Misfits {
  const fields = new Misfits();
  gathers.forEach(({ field, values }, k) =>
    fields.include(field, Misfit.between(values, reference[k].values)),
  );
  return fields;
}
