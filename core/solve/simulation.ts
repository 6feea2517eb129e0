import { atPlace, InputError } from "../errors.ts";
import { type Model, Results, type Term, type Workspace } from "../assembly/mod.ts";
import { entitiesOf, NodalFunction, Restraints, Solution, WeightInputs } from "../dofs/mod.ts";
import { toScalar } from "../graph/mod.ts";
import { Heap, ThreadPool } from "../graph/wasm/mod.ts";
import { embeddedSolver } from "../linear/mod.ts";
import { Effort } from "./effort.ts";
import { Equations, type StageContext, type Subset } from "./equations.ts";
import type { LinearSolverFactory } from "./matrix_system.ts";
import { Newton, type NewtonSettings } from "./newton.ts";
import type { Stage } from "./stage.ts";
import { StageRun } from "./stage_run.ts";

export interface SimulationOptions {
  /** By default 1. */
  readonly threads?: number;
  readonly linearSolver?: LinearSolverFactory;
}

export interface StepReport {
  readonly time: number;
  /** Counts from 1; the initial state is step 0. */
  readonly step: number;
  readonly stage: Stage;
  readonly iterations: number;
}

/** Called with the initial state and after each accepted step, when `results` hold it. */
export type Observer = (report: StepReport) => void;

/** Solves one model through time. Making it traces the model's terms, so nothing can be added to the model later. */
export class Simulation {
  readonly solution: Solution;
  readonly results: Results;
  readonly effort: Effort = new Effort();
  /** Numbers that plugins find along the way, such as a stable step. They join the results of the summary. */
  readonly findings: Record<string, number> = {};
  /** After a failure, the unknowns at which the solver gave up. The solution is back at the last good step. */
  lastIterate?: Float64Array;
  readonly #workspace: Workspace;
  #context?: StageContext;
  #equations: Equations[] = [];
  /** The terms that are on, whose states hold a step's end once `#uncommitted` is set. */
  #running: Term[] = [];
  #uncommitted = false;
  #stagesBegun = 0;

  constructor(readonly model: Model, private readonly options: SimulationOptions = {}) {
    model.complete();
    const heap = new Heap(), solution = this.solution = new Solution(model.fields, heap, new WeightInputs());
    this.#workspace = { heap, solution, pool: new ThreadPool(options.threads ?? 1) };
    this.effort.timed("tracing", () => model.terms.forEach((term) => term.bind(this.#workspace)));
    this.results = new Results(model, solution);
    this.#setInitialValues();
  }

  get time(): number {
    return this.solution.time;
  }

  /** Runs stages from the present time on. It may be called again with later ones. */
  run(stages: readonly Stage[], observe: Observer = () => {}): void {
    const { solution, effort } = this;
    const report = (stage: Stage, iterations: number): void => {
      solution.publish();
      effort.timed("output", () => observe({ time: solution.time, step: effort.counts.steps, stage, iterations }));
    };
    for (const stage of stages) {
      const run = new StageRun(this, this.enter(stage));
      if (effort.counts.steps === 0) {
        run.evaluateStart();
        report(stage, 0);
      }
      while (!run.done) {
        this.#commit();
        const iterations = run.advance();
        this.#uncommitted = true;
        report(stage, iterations);
      }
    }
  }

  /** Switches to a stage's conditions without taking a step, and returns the stage as its scheme will run it. */
  enter(stage: Stage): Stage {
    const { model, solution } = this;
    if (!(stage.until > solution.time)) {
      throw new InputError(`A stage must end after it begins, at t = ${solution.time}, and not at ${stage.until}.`);
    }
    this.#commit();
    for (const group of model.groups) group.factor.value = Number(!stage.off?.includes(group));
    solution.stage = { number: ++this.#stagesBegun, start: solution.time, steady: stage.steady ?? false };
    solution.start.set(solution.end);
    solution.update();
    solution.publish();

    for (const { hooks, group } of model.hooks) {
      if (group.active) atPlace(group.place, () => hooks.checkStage?.(solution));
    }
    const running = model.terms.filter(({ group }) => group.active);
    for (const term of running) if (!this.#running.includes(term)) term.initialize();
    this.#running = running;
    for (const equations of this.#equations.splice(0)) equations.dispose();
    const restraints = new Restraints(model, solution, this.#context?.restraints);
    restraints.aim();
    const createSolver = this.options.linearSolver ?? embeddedSolver;
    this.#context = { ...this.#workspace, model, restraints, createSolver, effort: this.effort };
    return stage.scheme?.plan?.(this, stage) ?? stage;
  }

  /** The equations of some fields or terms, valid until the stage ends. */
  equations(subset: Subset = {}): Equations {
    if (!this.#context) throw new Error("Equations exist only within a stage.");
    return this.#equations[this.#equations.push(new Equations(this.#context, subset)) - 1];
  }

  newton(subset: Subset = {}, settings?: NewtonSettings): Newton {
    for (const name of Object.keys(settings?.fields ?? {})) this.model.getField(name);
    return new Newton(this.equations(subset), settings);
  }

  /** Ends the threads and frees the factors. The results stay readable. */
  close(): void {
    for (const equations of this.#equations.splice(0)) equations.dispose();
    this.#workspace.pool.close();
  }

  /** A step becomes the past only when the next begins, so that its outputs still see the state it started from. */
  #commit(): void {
    if (!this.#uncommitted) return;
    this.#uncommitted = false;
    this.solution.commit();
    for (const term of this.#running) for (const batch of term.batches) batch.commit();
  }

  #setInitialValues(): void {
    const { model, solution } = this;
    solution.publish();
    for (const initial of model.initialValues) {
      const { field, component, value, rate, acceleration, group } = initial;
      const given = [[value, solution.end], [rate, solution.storedRate], [
        acceleration,
        solution.storedAcceleration,
      ]] as const;
      for (const [expression, vector] of given) {
        if (expression === undefined) continue;
        const values = atPlace(group.place, () => new NodalFunction(model.mesh, [toScalar(expression)]));
        if (values.varies && field.location !== "node") {
          throw new InputError(`The initial value of ${field.name} cannot depend on position.`, { place: group.place });
        }
        for (const entity of entitiesOf(initial)) vector[field.dof(entity, component)] = values.at(entity)[0];
      }
    }
    solution.previous.set(solution.end);
    solution.update();
  }
}
