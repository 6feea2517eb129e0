import { InputError, type Place, type Problem } from "@stroma/sdk";

const MOST_REPORTED = 100;

/** Collects what is wrong or doubtful in a model, so that the user sees it all at once. */
export class Faults {
  readonly #errors = new Map<string, Problem>();
  readonly warnings: Problem[] = [];

  get hasErrors(): boolean {
    return this.#errors.size > 0;
  }

  add(message: string, at: { readonly place: Place }, hint?: string): void {
    const problem = { message, place: at.place, hint };
    this.#errors.set(JSON.stringify(problem), problem);
  }

  warn(message: string, at: { readonly place: Place }): void {
    if (!this.warnings.some((known) => known.message === message)) this.warnings.push({ message, place: at.place });
  }

  /** The result of `action`, or undefined if it failed on bad input. */
  attempt<T>(action: () => T, at?: { readonly place: Place }): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const { message, place, hint } of error.problems) this.add(message, { place: place ?? at!.place }, hint);
      return undefined;
    }
  }

  include(other: Faults): void {
    for (const [key, problem] of other.#errors) this.#errors.set(key, problem);
    this.warnings.push(...other.warnings);
  }

  /** Throws all errors, in the order of the file. */
  settle(): void {
    if (this.#errors.size === 0) return;
    const problems = [...this.#errors.values()].sort((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0));
    const more = problems.splice(MOST_REPORTED).length;
    throw new InputError(more > 0 ? [...problems, { message: `There are ${more} more faults.` }] : problems);
  }
}
