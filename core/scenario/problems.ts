import { formatProblem, InputError, type Place, placed, type Problem } from "../errors.ts";

/** Collects input errors that do not depend on one another, so that the user mends them all in one go. */
export class Problems {
  readonly #found = new Map<string, Problem>();

  add(...problems: readonly Problem[]): void {
    for (const problem of problems) this.#found.set(formatProblem(problem), problem);
  }

  /** Keeps an InputError's problems, and throws any other error on. */
  keep(error: unknown, place?: Place): undefined {
    const located = placed(error, place);
    if (!(located instanceof InputError)) throw error;
    located.problems.forEach((problem) => this.add(problem));
    return undefined;
  }

  /** The result of `action`, or undefined if it failed on bad input. */
  attempt<T>(action: () => T, place?: Place): T | undefined {
    try {
      return action();
    } catch (error) {
      return this.keep(error, place);
    }
  }

  /** Throws all that was found, in the order of the file. */
  settle(): void {
    if (this.#found.size === 0) return;
    const problems = [...this.#found.values()];
    const files = problems.map(({ place }) => place?.file);
    const rank = ({ place }: Problem) => files.indexOf(place?.file) * 1e12 + (place?.line ?? 0) * 1e4;
    throw new InputError(problems.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_REPORTED));
  }
}

const MOST_REPORTED = 100;

/** Like `items.map(action)`, but the input errors of all items are thrown together. */
export function mapAll<Item, T>(items: readonly Item[], action: (item: Item, index: number) => T): T[] {
  const problems = new Problems();
  const results: T[] = [];
  items.forEach((item, index) => problems.attempt(() => results.push(action(item, index))));
  problems.settle();
  return results;
}
