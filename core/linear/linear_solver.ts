import { SolveError } from "../errors.ts";

export interface SolveOptions {
  /** The goal for |scale * (rhs - A x)| / |scale * rhs|, in the Euclidean norm. */
  readonly tolerance: number;
  readonly transposed?: boolean;
  /** Asks for new factors, whatever the solver's own judgement of the old ones. */
  readonly refactor?: boolean;
}

/** The factors of an earlier matrix, as an approximate inverse of the present one. */
export interface OldFactors {
  /** Overwrites `x`. */
  apply(rhs: Float64Array, x: Float64Array): void;
  /** Estimates from counts of operations, the same on every machine. */
  readonly applySeconds: number;
  readonly factorSeconds: number;
}

export interface SolveReport {
  readonly iterations: number;
  /** This call factorized the matrix, and so refreshed `scale`. */
  readonly factorized: boolean;
  /** The relative residual reached. It exceeds the tolerance only where rounding allows no better. */
  readonly residual: number;
}

/** Totals since the solver was made, and the size of its current factors. */
export interface SolverStatistics {
  solves: number;
  iterations: number;
  factorizations: number;
  /** Such as "LU f32". */
  method: string;
  factorBytes: number;
  factorFlops: number;
  orderingSeconds: number;
  factorSeconds: number;
  iterationSeconds: number;
}

/** Solves with one matrix, whose values the caller may change between solves. */
export interface LinearSolver {
  /** Overwrites `x`. Throws SingularMatrixError when there is no unique solution. */
  solve(rhs: Float64Array, x: Float64Array, options: SolveOptions): SolveReport;
  /** A diagonal D that makes D A D free of units and of order one. It is all ones until the first solve. */
  readonly scale: Float64Array;
  /** Present if the solver keeps factors, and the last solve succeeded. */
  readonly oldFactors?: OldFactors;
  readonly statistics: Readonly<SolverStatistics>;
  dispose(): void;
}

/** `equation` has the worst pivot, or holds a value that is not finite. */
export class SingularMatrixError extends SolveError {
  constructor(readonly equation: number, reason = `The matrix is singular at equation ${equation}.`) {
    super(reason);
  }
}
