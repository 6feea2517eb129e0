import {
  type Constants,
  type Declarations,
  type Description,
  dev,
  expectShape,
  InputError,
  parseFormula,
  type Scalar,
  suggest,
  type Tensor,
} from "@stroma/sdk";
import type { LawClaims } from "./claims.ts";
import { evaluateEnergy, namesAt } from "./energy.ts";
import { type LawArguments, valuesOf, type Volumetric, volumetricOf } from "./hyperelastic.ts";
import { type LawContext, type LawDefinition, type MaterialPoint, type SolidLaw, solidLaw } from "./law.ts";
import { Stress, STRESS_MEASURES, type StressMeasure } from "./stress.ts";

type Part<D, C, Result> = string | ((point: MaterialPoint, args: LawArguments<D, C>, context: LawContext) => Result);

export interface StressLaw<D extends Declarations, C extends Constants> extends Description<D, C>, LawClaims {
  readonly measure: StressMeasure;
  /** A function may keep history through `point.site`, and may return the stored energy beside the stress. */
  readonly stress: Part<D, C, Tensor | { readonly stress: Tensor; readonly energy?: Scalar }>;
  /** Stored per unit of reference volume. The checks compare the stress with it. */
  readonly energy?: Part<D, C, Scalar>;
  /** An energy of J alone. With it, `stress` sees the isochoric deformation, and only its deviator counts. */
  readonly volumetric?: Volumetric<D, C>;
}

/** With `volumetric`, a law that gives `respond` the isochoric strain, and keeps the deviator of its stress. */
export function uncoupled(respond: SolidLaw["respond"], volumetric: SolidLaw["volumetric"]): SolidLaw {
  if (!volumetric) return { respond };
  return {
    volumetric,
    respond(point) {
      const { stress, energy } = respond({ ...point, strain: point.strain.isochoric });
      return { stress: new Stress(point.strain, "kirchhoff", dev(stress.kirchhoff)), energy };
    },
  };
}

/** Plugins run without a type check, so a misspelt measure gets this far. */
export function checkMeasure(measure: StressMeasure): void {
  if (STRESS_MEASURES.includes(measure)) return;
  const fault = measure === undefined ? 'This law does not state its "measure".' : `"${measure}" is no stress measure.`;
  throw new InputError(fault, { hint: suggest(measure ?? "", STRESS_MEASURES) });
}

/** Defines a solid law by its stress. The host derives the tangent, which need not be symmetric. */
export function stressLaw<const D extends Declarations, const C extends Constants = Record<never, never>>(
  { measure, stress, energy, volumetric, ...description }: StressLaw<D, C>,
): LawDefinition {
  return solidLaw.define({
    ...description,
    create(args, context): SolidLaw {
      checkMeasure(measure);
      const names = { ...context.parent, ...valuesOf(args) };
      return uncoupled((point) => {
        const given = typeof stress === "string"
          ? parseFormula(stress).evaluate({ ...namesAt(point), ...names }, "tensor")
          : stress(point, args, context);
        const own = typeof given === "object" && "stress" in given ? given : { stress: given };
        const stored = typeof energy === "string"
          ? evaluateEnergy(parseFormula(energy), point, names)
          : energy?.(point, args, context) ?? own.energy;
        return {
          stress: new Stress(point.strain, measure, own.stress),
          energy: stored === undefined ? undefined : expectShape("scalar", stored, "An energy"),
        };
      }, volumetricOf(volumetric, args, names));
    },
  });
}
