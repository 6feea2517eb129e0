import {
  type Arguments,
  type ConstantArguments,
  type Constants,
  type Declarations,
  type Description,
  expectShape,
  isValue,
  parseFormula,
  type Scalar,
} from "@stroma/sdk";
import type { LawClaims } from "./claims.ts";
import { evaluateEnergy, type Names, respondWithEnergy } from "./energy.ts";
import { type LawContext, type LawDefinition, type MaterialPoint, type SolidLaw, solidLaw } from "./law.ts";

export type LawArguments<D, C> = Arguments<D> & ConstantArguments<C>;

/** An energy of J alone. */
export type Volumetric<D, C> = string | ((J: Scalar, args: LawArguments<D, C>) => Scalar);

export interface Hyperelastic<D extends Declarations, C extends Constants> extends Description<D, C>, LawClaims {
  /** Per unit of reference volume. */
  readonly energy: string | ((point: MaterialPoint, args: LawArguments<D, C>, context: LawContext) => Scalar);
  /** A further energy of J alone. With it, `energy` sees only the isochoric part of the deformation. */
  readonly volumetric?: Volumetric<D, C>;
}

/** The arguments that a formula can read. */
export function valuesOf(args: object): Names {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => typeof value === "number" || isValue(value)));
}

export function volumetricOf<D, C>(
  given: Volumetric<D, C> | undefined,
  args: LawArguments<D, C>,
  names: Names,
): SolidLaw["volumetric"] {
  if (typeof given === "string") return (J) => parseFormula(given).evaluate({ J, ...names }, "scalar");
  return given && ((J) => expectShape("scalar", given(J, args), "A volumetric energy"));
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
): LawDefinition {
  return solidLaw.define({
    ...description,
    create(args, context): SolidLaw {
      const names = { ...context.parent, ...valuesOf(args) };
      return elasticLaw(
        typeof energy === "string"
          ? (point) => evaluateEnergy(parseFormula(energy), point, names)
          : (point) => energy(point, args, context),
        volumetricOf(volumetric, args, names),
      );
    },
  });
}
