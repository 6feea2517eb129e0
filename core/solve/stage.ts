import { InputError } from "../errors.ts";
import type { Group } from "../dofs/mod.ts";
import { backwardEuler, bdf2, type Integrator } from "./integrators.ts";
import type { NewtonSettings } from "./newton.ts";
import type { Simulation } from "./simulation.ts";
import { ErrorControl, FixedSteps, type StepController, type StepLimits } from "./steppers.ts";

/** Solves the steps of a stage in its own way, in place of Newton's method on all fields at once. */
export interface Scheme {
  /**
   * Called once a stage's conditions are switched, also when a scenario is only checked. It refuses what the scheme
   * cannot take, and returns the stage as it is to be run: with a stable step, say.
   */
  plan?(simulation: Simulation, stage: Stage): Stage;
  /**
   * Called when a stage begins. The function that it returns must bring `simulation.solution.end` to the end of the
   * present step and give the number of iterations, or throw StepFailure. `simulation.newton` and
   * `simulation.equations` give it the parts. Without it, the stage is solved in the usual way.
   */
  begin?(simulation: Simulation, stage: Stage): () => number;
}

/**
 * A span of time with one set of conditions. Steps are chosen by `stepper`, or fixed by `step` or `steps`, or else
 * controlled to `tolerance`. With none of these, a steady stage takes one step and a transient one a tolerance of 1e-3.
 */
export interface Stage extends StepLimits {
  readonly name?: string;
  readonly until: number;
  /** Drops all time derivatives. Time then only drives the conditions and the states. */
  readonly steady?: boolean;
  readonly step?: number;
  readonly steps?: number;
  readonly tolerance?: number;
  readonly stepper?: StepController;
  /** Times at which a step must end. Those outside the stage are of no effect. */
  readonly times?: readonly number[];
  /** By default BDF2 under error control, and backward Euler otherwise. */
  readonly integrator?: Integrator;
  readonly scheme?: Scheme;
  readonly newton?: NewtonSettings;
  /** The groups that are off in this stage. */
  readonly off?: readonly Group[];
}

export function stepperOf(stage: Stage): StepController {
  const { stepper, step, steps, tolerance, steady } = stage;
  if ([stepper, step, steps, tolerance].filter((choice) => choice !== undefined).length > 1) {
    throw new InputError("A stage takes only one of stepper, step, steps and tolerance.");
  }
  if (stepper) return stepper;
  if (step !== undefined) return new FixedSteps({ step }, stage);
  if (steps !== undefined || (steady && tolerance === undefined)) return new FixedSteps({ steps: steps ?? 1 }, stage);
  return new ErrorControl(tolerance ?? 1e-3, stage);
}

export function integratorOf(stage: Stage, stepper: StepController): Integrator {
  return stage.integrator ?? (stepper instanceof ErrorControl ? bdf2 : backwardEuler);
}
