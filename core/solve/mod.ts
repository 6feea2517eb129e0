/** Newton's method, time integration, step control and stages. */
export type { Checkpoint, Resumable } from "./checkpoint.ts";
export { measureProgress, type Progress, residualNorm } from "./convergence.ts";
export { Effort } from "./effort.ts";
export { Equations, type Subset } from "./equations.ts";
export { backwardEuler, bdf2, type Integrator } from "./integrators.ts";
export type { LinearSolverFactory, SolverOptions } from "./matrix_system.ts";
export { type Iteration, Newton, type NewtonSettings } from "./newton.ts";
export { type Observer, Simulation, type SimulationOptions, type StepReport } from "./simulation.ts";
export type { Scheme, Stage } from "./stage.ts";
export type { Attempt, ConvergedAttempt, StepController, StepLimits } from "./steppers.ts";
