import {
  type Arguments,
  type ConstantArguments,
  type Constants,
  type Declarations,
  type Definition,
  type Description,
  isValue,
  parseFormula,
  type Scalar,
} from "@stroma/sdk";
import { evaluateEnergy, type Names, respondWithEnergy } from "./energy.ts";
import { type LawContext, type MaterialPoint, type SolidLaw, solidLaw } from "./law.ts";

export type LawArguments<D, C> = Arguments<D> & ConstantArguments<C>;

export interface Hyperelastic<D extends Declarations, C extends Constants> extends Description<D, C> {
  /** Per unit of reference volume. */
  readonly energy: string | ((point: MaterialPoint, args: LawArguments<D, C>, context: LawContext) => Scalar);
  /** A further energy of J alone. With it, `energy` sees only the isochoric part of the deformation. */
  readonly volumetric?: string | ((J: Scalar, args: LawArguments<D, C>) => Scalar);
}

/** The arguments that a formula can read. */
export function valuesOf(args: object): Names {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => typeof value === "number" || isValue(value)));
}

/** A law from its energy. With `volumetric`, the energy is evaluated on the isochoric strain. */
export function elasticLaw(energy: (point: MaterialPoint) => Scalar, volumetric?: (J: Scalar) => Scalar): SolidLaw {
  const own = volumetric
    ? (point: MaterialPoint): Scalar => energy({ ...point, strain: point.strain.isochoric })
    : energy;
  return { respond: (point) => respondWithEnergy(point, own), volumetric };
}

/** Defines a solid law by its energy. The host derives the stress and the tangent. */
export function hyperelastic<const D extends Declarations, const C extends Constants = Record<never, never>>(
  { energy, volumetric, ...description }: Hyperelastic<D, C>,
): Definition<SolidLaw, LawContext> {
  return solidLaw.define({
    ...description,
    create(args, context): SolidLaw {
      const names = { ...context.parent, ...valuesOf(args) };
      return elasticLaw(
        typeof energy === "string"
          ? (point) => evaluateEnergy(parseFormula(energy), point, names)
          : (point) => energy(point, args, context),
        typeof volumetric === "string"
          ? (J) => parseFormula(volumetric).evaluate({ J, ...names }, "scalar")
          : volumetric && ((J) => volumetric(J, args)),
      );
    },
  });
}
