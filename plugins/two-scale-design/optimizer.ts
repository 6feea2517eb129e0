// Sequential global programming: Vu et al. (2023), Algorithm 1, with the test for descent put right.
import { type Catalogue, type Design, entriesOf, stiffnessProduct } from "./catalogue.ts";
import type { Filter } from "./filter.ts";
import type { Performance, StateProblem, Weights } from "./state.ts";
import { modelOf, restrained, solidFractionOf, solveSubproblem } from "./subproblem.ts";

export interface Goal {
  readonly weights: Weights;
  readonly mostSolid?: number;
  readonly smoothing?: { readonly weight: number; readonly filter: Filter };
  /** The search ends when the merit falls by less than this share of its terms. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

export interface Judged extends Performance {
  readonly design: Design;
  readonly materials: readonly (readonly number[])[];
  readonly solidFraction: number;
  readonly roughness: number;
  readonly merit: number;
}

export interface Outcome {
  /** From the first design to the last. */
  readonly path: readonly Judged[];
  readonly hasConverged: boolean;
}

/** The step control rises by this factor after a failed step, and falls by it after a good one. */
const RESTRAINT_FACTOR = 3, MOST_TRIES = 25;

export class Optimizer {
  readonly #shares: Float64Array;

  constructor(readonly state: StateProblem, readonly catalogue: Catalogue, readonly goal: Goal) {
    const volume = state.volumes.reduce((a, b) => a + b);
    this.#shares = state.volumes.map((own) => own / volume);
  }

  judge(design: Design, afresh = false): Judged {
    const { weights, smoothing } = this.goal, materials = design.map(entriesOf);
    const { compliance, flux } = this.state.solve(materials, afresh);
    const roughness = smoothing?.filter.roughness(design.map((choice) => this.catalogue.labelsOf(choice))).value ?? 0;
    const merit = weights.compliance * compliance + weights.flux * flux + (smoothing?.weight ?? 0) * roughness;
    return {
      design,
      materials,
      compliance,
      flux,
      solidFraction: solidFractionOf(design, this.#shares),
      roughness,
      merit,
    };
  }

  /** The separable model of each element, about the design that was judged last. */
  models({ design, materials }: Judged): Float64Array[] {
    const { weights, smoothing } = this.goal, slopes = this.state.slopes(weights), weight = smoothing?.weight ?? 0;
    const labels = design.map((choice) => this.catalogue.labelsOf(choice)), rough = smoothing?.filter.roughness(labels);
    return materials.map((entries, e) => {
      const labelBend = weight * (rough?.bends[e] ?? 0);
      const labelSlopes = labels[e].map((label, k) => weight * (rough?.slopes[e][k] ?? 0) - labelBend * label);
      return modelOf({ entries, slopes: slopes[e], labelSlopes, labelBend });
    });
  }

  run(start: Design): Outcome {
    const { weights, mostSolid, tolerance, maxIterations } = this.goal, path = [this.judge(start)];
    const limit = mostSolid === undefined ? undefined : { shares: this.#shares, most: mostSolid };
    let restraint = 0;
    const step = (from: Judged, scale: number): Judged | undefined => {
      const models = this.models(from), isFeasible = from.solidFraction <= (mostSolid ?? 1);
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const held = models.map((model, e) => restrained(model, from.materials[e], restraint));
        const design = solveSubproblem(this.catalogue, held, limit);
        if (
          isFeasible &&
          design.every(({ shape, angle }, e) => shape === from.design[e].shape && angle === from.design[e].angle)
        ) {
          return undefined;
        }
        const next = this.judge(design);
        if (next.merit < from.merit || !isFeasible) return restraint /= RESTRAINT_FACTOR, next;
        const distance = squaredDistance(from, next);
        if (next.merit - from.merit <= 1e-12 * scale || distance === 0) return undefined;
        // The first restraint is a small part of what would have made the model foresee this rise.
        restraint = restraint ? RESTRAINT_FACTOR * restraint : 0.1 * (next.merit - from.merit) / distance;
      }
      return undefined;
    };
    while (path.length <= maxIterations) {
      const last = path.at(-1)!,
        scale = Math.abs(weights.compliance * last.compliance) + Math.abs(weights.flux * last.flux);
      const next = step(last, scale);
      if (next) path.push(next);
      const isSettled = !next || (next.merit < last.merit && last.merit - next.merit <= tolerance * scale);
      if (isSettled) return { path, hasConverged: true };
    }
    return { path, hasConverged: false };
  }
}

function squaredDistance(from: Judged, to: Judged): number {
  return from.materials.reduce((sum, entries, e) => {
    const change = entries.map((entry, k) => to.materials[e][k] - entry);
    return sum + stiffnessProduct(change, change);
  }, 0);
}
