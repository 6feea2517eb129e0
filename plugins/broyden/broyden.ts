import {
  type Equations,
  type Field,
  measureProgress,
  type Newton,
  type Progress,
  residualNorm,
  StepFailure,
} from "@stroma/sdk";

/** The factors of the matrix nearly solve it, and the updates correct what is left. */
const LINEAR_TOLERANCE = 0.05;
const MOST_MATRICES = 5, MOST_ITERATIONS = 150;
/** A correction this many times the smallest so far means divergence. */
const GROWTH = 4;
const STEP_CHANGE = 1.5;

/** The inverse gains the factor I + direction ⊗ measure. */
interface Update {
  readonly direction: Float64Array;
  readonly measure: Float64Array;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function addMultiple(to: Float64Array, factor: number, vector: Float64Array): void {
  for (let k = 0; k < to.length; k++) to[k] += factor * vector[k];
}

function apply({ direction, measure }: Update, vector: Float64Array): void {
  addMultiple(vector, dot(measure, vector), direction);
}

/** Broyden's first method, as a product of updates to the inverse of one matrix. */
export class Broyden {
  readonly #equations: Equations;
  #updates: Update[] = [];
  /** The step for which the matrix was formed; NaN while there is none to use. */
  #formedFor = NaN;
  /** The last step that converged. */
  #last?: { time: number; step: number; increment: Float64Array };

  constructor(private readonly newton: Newton, private readonly mostUpdates: number) {
    this.#equations = newton.equations;
  }

  /** Brings the solution to the end of the present step, and returns the number of iterations. */
  solve(): number {
    const { solution, model, effort: { counts } } = this.#equations.context,
      { end, previous, time, timeStep } = solution;
    const before = counts.iterations, start = end.slice(), last = this.#last;
    if (last && Math.abs(time - timeStep - last.time) < 1e-6 * timeStep) {
      addMultiple(end, timeStep / last.step, last.increment);
    }
    if (model.switches.length > 0 || !this.#converges()) {
      end.set(start);
      this.#formedFor = NaN;
      this.newton.solve();
    }
    // A stage's first step may hold a jump, which is no guide to the next.
    const isFirst = time - timeStep - solution.stage.start < 1e-6 * timeStep;
    this.#last = isFirst ? undefined : { time, step: timeStep, increment: end.map((value, k) => value - previous[k]) };
    return counts.iterations - before;
  }

  #converges(): boolean {
    try {
      return this.#iterate();
    } catch (error) {
      if (error instanceof StepFailure) return false;
      throw error;
    }
  }

  #iterate(): boolean {
    const equations = this.#equations, { solution, effort, restraints } = equations.context;
    const { fields, tolerance = 1e-4, residualTolerance = Infinity } = this.newton.settings;
    const toleranceOf = (field: Field): number => fields?.[field.name] ?? tolerance;
    if (!(Math.abs(Math.log(solution.timeStep / this.#formedFor)) < Math.log(STEP_CHANGE))) this.#formedFor = NaN;
    for (const dof of restraints.prescribedDofs) solution.end[dof] = restraints.targets[dof];
    if (this.#settle(0)) return false;
    let step: Float64Array | undefined, progress: Progress | undefined;
    let smallest = Infinity, matrices = 0, first: number | undefined;
    for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      if (Number.isNaN(this.#formedFor) || this.#updates.length > this.mostUpdates) {
        if (++matrices > MOST_MATRICES) return false;
        equations.linearize();
        [this.#formedFor, this.#updates, step, smallest] = [solution.timeStep, [], undefined, Infinity];
      } else equations.residual();
      step = this.#correction(step);
      effort.counts.iterations++;
      const residual = equations.scale ? residualNorm(equations, solution.residual) : 0;
      first ??= residual;
      addMultiple(solution.end, 1, step);
      progress = measureProgress(equations, step, toleranceOf, progress);
      if (!(progress.scaledChange <= GROWTH * smallest)) {
        addMultiple(solution.end, -1, step);
        this.#formedFor = NaN;
        continue;
      }
      smallest = Math.min(smallest, progress.scaledChange);
      if (this.#settle(iteration)) return false;
      if (progress.excess === 0 || (progress.excess <= 1 && !(residual > residualTolerance * first!))) return true;
    }
    return false;
  }

  /** The next correction for the present residual, which `last` led to. */
  #correction(last: Float64Array | undefined): Float64Array {
    const equations = this.#equations, { residual } = equations.context.solution;
    const change = equations.solve(residual.map((value) => -value), { tolerance: LINEAR_TOLERANCE });
    for (const update of this.#updates) apply(update, change);
    if (!last) return change;
    // Lengths are measured in the solver's scaling, so that no field counts for more by its units.
    const { scale, solvedFor, numbering: { dofs } } = equations, measure = new Float64Array(last.length);
    for (let k = 0; k < dofs.length; k++) measure[dofs[k]] = solvedFor[dofs[k]] * last[dofs[k]] / scale![k] ** 2;
    const length = dot(measure, last), curvature = length - dot(measure, change);
    if (!(Math.abs(curvature) > 1e-3 * length)) return change;
    const update = { direction: change.map((value) => value / curvature), measure };
    this.#updates.push(update);
    apply(update, change);
    return change;
  }

  /** Brings all else up to date with the free unknowns. True if a plugin has changed the equations. */
  #settle(iteration: number): boolean {
    const { solution, restraints, model } = this.#equations.context;
    solution.publish();
    for (const dependence of restraints.dependences) {
      dependence.evaluate(solution.end).forEach((value, k) => solution.end[dependence.dofs[k]] = value);
    }
    solution.update();
    solution.publish("within");
    return model.hooks.map(({ hooks, group }) => group.active && hooks.update?.(solution, iteration)).includes(true);
  }
}
