import { SolveError } from "../errors.ts";
import { StepFailure } from "../assembly/mod.ts";
import { type Field, fieldOfDof } from "../dofs/mod.ts";
import { largestEntry, measureProgress, type Progress, residualNorm } from "./convergence.ts";
import type { Equations } from "./equations.ts";
import { findFloating } from "./floating.ts";

export interface NewtonSettings {
  /** In each field, the last correction may be this share of the step's increment. By default 1e-4. */
  readonly tolerance?: number;
  /** Tolerances for single fields, by name. */
  readonly fields?: Readonly<Record<string, number>>;
  /** If given, the residual must also fall to this share of its first value in the step. */
  readonly residualTolerance?: number;
  /** By default 25. */
  readonly maxIterations?: number;
  /** By default true. Without it, a correction is shortened only to stay where the terms are defined. */
  readonly lineSearch?: boolean;
  /** A fixed tolerance for the linear solves, in place of one that follows the progress. */
  readonly linearTolerance?: number;
}

export interface Iteration {
  /** The scaled norms before the correction and after it. */
  readonly residualBefore: number;
  readonly residual: number;
  /** The share of the correction that the line search took. */
  readonly length: number;
  /** For each field, the correction over the step's increment. */
  readonly ratios: Readonly<Record<string, number>>;
}

const MOST_HALVINGS = 8;
/**
 * A stiff constraint makes a good full step raise the residual, which the next one repairs. So a solve may exceed its
 * recent residuals a few times, by a factor that still stops an exponential from running away.
 */
const MOST_RISES = 3, LARGEST_RISE = 100, RECENT = 3;
/** A residual that falls by this factor in one solve needs no further correction to confirm it. */
const EXACT = 1e-11;

/** Newton's method on one set of equations. */
export class Newton {
  /** The iterations of the last solve. */
  iterations: Iteration[] = [];
  readonly #own: Uint8Array;
  /** How far each dependent unknown is from the value that its leaders give it. */
  readonly #gaps: Float64Array;
  readonly #targets: Float64Array;
  #firstExcess = Infinity;
  #examined = false;
  /** The last time that a correction left the domain of a term. */
  #outside?: StepFailure;

  constructor(readonly equations: Equations, readonly settings: NewtonSettings = {}) {
    const { size } = equations.context.solution;
    this.#own = new Uint8Array(size);
    for (const field of equations.fields) this.#own.fill(1, field.firstDof, field.firstDof + field.dofCount);
    this.#gaps = new Float64Array(size);
    this.#targets = new Float64Array(size);
  }

  /** Solves from the present `solution.end`, and leaves the residual and the states evaluated at the answer. */
  solve(): void {
    const { equations, settings } = this, { solution, effort } = equations.context;
    const { maxIterations = 25, residualTolerance = Infinity } = settings,
      iterations: Iteration[] = this.iterations = [];
    let progress: Progress | undefined, expected = this.#firstExcess, rises = 0, reuse = false;
    this.#outside = undefined;
    this.#changed(0);
    while (true) {
      const lifting = this.#findLift();
      if (lifting || !reuse) this.#linearize();
      const rhs = solution.residual.map((value, dof) => -value - (lifting ? equations.lifted[dof] : 0));
      const change = equations.solve(rhs, { tolerance: settings.linearTolerance ?? this.#forcing(expected) });
      if (lifting) equations.lift.forEach((lift, dof) => change[dof] += lift);
      effort.counts.iterations++;

      const before = equations.scale ? residualNorm(equations, rhs) : 0;
      const recent = Math.max(before, ...iterations.slice(-RECENT).map(({ residualBefore }) => residualBefore));
      const limit = settings.lineSearch === false ? Infinity : rises < MOST_RISES ? LARGEST_RISE * before : recent;
      const { length, residual, switched, judged } = this.#search(change, limit, progress);
      if (residual > recent) rises++;
      progress = judged;
      const ratios = Object.fromEntries([...judged.ratios].map(([field, ratio]) => [field.name, ratio]));
      if (iterations.push({ residualBefore: before, residual, length, ratios }) === 1) {
        this.#firstExcess = judged.excess;
      }

      const first = iterations[0].residualBefore, settled = length === 1 && !switched;
      const small = judged.excess <= 1 && (judged.excess === 0 || !(residual > residualTolerance * first));
      if (settled && (small || residual <= EXACT * Math.min(first, before))) return;
      if (iterations.length >= maxIterations) throw this.#failure(judged, change, switched);
      expected = judged.excess * Math.min(1, residual / before);
      // A correction that should only confirm convergence does not need a new matrix.
      reuse = settled && !reuse && expected <= 1 && residual < 0.05 * before && settings.linearTolerance === undefined;
    }
  }

  #toleranceOf = (field: Field): number => this.settings.fields?.[field.name] ?? this.settings.tolerance ?? 1e-4;

  /** Solves no further than convergence needs, and in proportion to the correction, which keeps the order at two. */
  #forcing(expectedExcess: number): number {
    const tolerance = Math.min(...this.equations.fields.map(this.#toleranceOf));
    const ratio = Math.min(1, expectedExcess * tolerance);
    return Math.min(0.05, Math.max(0.2 * tolerance / ratio, Math.min(0.01, 0.1 * ratio)));
  }

  #linearize(): void {
    this.equations.linearize();
    if (this.#examined) return;
    const floating = findFloating(this.equations);
    if (floating) throw new SolveError(floating, "Fix or prescribe enough values to hold it.");
    this.#examined = true;
  }

  /** Brings everything up to date with `solution.end`. True if a hook forbids convergence. */
  #changed(iteration: number): boolean {
    const { solution, model, effort } = this.equations.context;
    solution.update();
    if (model.hooks.length === 0) return false;
    solution.publish("within");
    const results = effort.timed(
      "hooks",
      () => model.hooks.map(({ hooks, group }) => group.active && hooks.update?.(solution, iteration)),
    );
    return results.includes(true);
  }

  /**
   * Sets `equations.lift` to what prescribed and dependent unknowns still lack. Moving them through the matrix, and
   * not at once, keeps thin cells at a driven boundary from turning inside out.
   */
  #findLift(): boolean {
    const { lift, context: { restraints, solution } } = this.equations, { end } = solution;
    let lifting = false;
    const aim = (dof: number, target: number): void => {
      if (!this.#own[dof]) return;
      lift[dof] = (this.#targets[dof] = target) - end[dof];
      lifting ||= lift[dof] !== 0;
    };
    lift.fill(0);
    for (const dof of restraints.prescribedDofs) aim(dof, restraints.targets[dof]);
    for (const [dof, value] of restraints.held()) aim(dof, value);
    if (restraints.dependences.length > 0) solution.publish();
    for (const dependence of restraints.dependences) {
      dependence.evaluate(end).forEach((value, k) => aim(dependence.dofs[k], value));
      for (const dof of dependence.dofs) this.#gaps[dof] = lift[dof];
    }
    restraints.spread(lift);
    return lifting;
  }

  #move(from: Float64Array, change: Float64Array, length: number): void {
    const { lift, context: { restraints, solution } } = this.equations, { end } = solution;
    for (let dof = 0; dof < end.length; dof++) {
      if (this.#own[dof]) {
        end[dof] = length === 1 && lift[dof] !== 0 ? this.#targets[dof] : from[dof] + length * change[dof];
      }
    }
    if (restraints.dependences.length > 0) solution.publish();
    for (const dependence of restraints.dependences) {
      dependence.evaluate(end).forEach((value, k) => {
        const dof = dependence.dofs[k];
        if (this.#own[dof]) end[dof] = value - (1 - length) * this.#gaps[dof];
      });
    }
  }

  /** Halves the correction until the terms are defined and the residual is within `limit`. */
  #search(
    change: Float64Array,
    limit: number,
    earlier?: Progress,
  ): { length: number; residual: number; switched: boolean; judged: Progress } {
    const { equations } = this, from = equations.context.solution.end.slice();
    let switched = false;
    for (let halvings = 0, length = 1;; halvings++, length /= 2) {
      this.#move(from, change, length);
      try {
        switched = this.#changed(this.iterations.length + 1) || switched;
        const values = equations.residual(), residual = equations.scale ? residualNorm(equations, values) : 0;
        const judged = measureProgress(equations, change, this.#toleranceOf, earlier);
        if (residual <= limit || judged.excess <= 1) return { length, residual, switched, judged };
        if (halvings === MOST_HALVINGS) {
          const dof = largestEntry(judged.worst ?? equations.fields[0], values);
          throw new StepFailure(
            `the residual grows along Newton's direction, most of all for ${
              fieldOfDof(equations.fields, dof).describe(dof)
            }`,
          );
        }
      } catch (error) {
        if (!(error instanceof StepFailure) || halvings === MOST_HALVINGS) throw error;
        this.#outside = error;
      }
    }
  }

  #failure({ worst, ratios }: Progress, change: Float64Array, switched: boolean): StepFailure {
    const { length } = this.iterations[this.iterations.length - 1],
      start = `no convergence in ${this.iterations.length} iterations`;
    if (length < 1 && this.#outside) return new StepFailure(`${start}, held back ${this.#outside.message}`);
    if (switched || !worst) return new StepFailure(`${start}: conditions keep switching on and off`);
    const ratio = ratios.get(worst)!.toPrecision(2);
    return new StepFailure(
      `${start}: the last correction of ${worst.name} is ${ratio} of its increment, and largest for ${
        worst.describe(largestEntry(worst, change))
      }`,
    );
  }
}
