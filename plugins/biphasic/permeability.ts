import {
  type Constants,
  type Declarations,
  defineKind,
  type Definition,
  type Description,
  InputError,
  type Kind,
  parseFormula,
  type Scalar,
  shapeOf,
  type Tensor,
  toValue,
  type Value,
} from "@stroma/sdk";
import {
  type Components,
  type Known,
  type LawArguments,
  type LawContext,
  type MaterialPoint,
  type Names,
  namesAt,
  type Symmetry,
  valuesOf,
  type WithExamples,
} from "@stroma/solid";

export interface PorousPoint extends MaterialPoint {
  readonly pressure: Scalar;
  /** In the reference configuration. */
  readonly solidFraction: Scalar;
}

/** Relates the flux to the pressure gradient, both in the current configuration: w = -k grad p. */
export type Permeability = (point: PorousPoint) => Scalar | Tensor;

export interface KnownPermeability extends Known {
  /** The pore pressure, 0 by default. */
  readonly p?: number;
  readonly k: number | Components;
}

export interface PermeabilityClaims {
  /** Left out, the check reports the symmetry that it finds. */
  readonly symmetry?: Symmetry;
  readonly known?: readonly KnownPermeability[];
}

export const permeabilityLaw: Kind<Permeability, LawContext, WithExamples<PermeabilityClaims>> = defineKind({
  name: "permeability",
  doc: "The hydraulic permeability of a porous solid: the intrinsic one over the fluid's viscosity.",
});

/** The volume of fluid that appears per unit of time and of current volume. */
export type Supply = (point: PorousPoint) => Scalar;

export const fluidSupply: Kind<Supply, LawContext> = defineKind({
  name: "fluid-supply",
  doc: "A source of pore fluid.",
});

export interface PermeabilityRecipe<D extends Declarations, C extends Constants>
  extends Description<D, C>, WithExamples<PermeabilityClaims> {
  /** A scalar or a tensor. A formula reads what a solid law's does, and `p` and `solid_fraction`. */
  readonly k: string | ((point: PorousPoint, args: LawArguments<D, C>) => Scalar | Tensor);
}

function porousNames(point: PorousPoint): Names {
  return { ...namesAt(point), p: point.pressure, solid_fraction: point.solidFraction };
}

function checked(k: Value): Scalar | Tensor {
  if (shapeOf(k) === "vector") throw new InputError("A permeability is a scalar or a tensor, not a vector.");
  return toValue(k) as Scalar | Tensor;
}

export function permeability<const D extends Declarations, const C extends Constants = Record<never, never>>(
  { k, ...description }: PermeabilityRecipe<D, C>,
): Definition<Permeability, LawContext> {
  return permeabilityLaw.define({
    ...description,
    create: (args) => (point) =>
      typeof k === "string"
        ? checked(parseFormula(k).evaluate({ ...porousNames(point), ...valuesOf(args) }))
        : checked(k(point, args)),
  });
}

export const inlinePermeability: Definition<Permeability, LawContext> = permeabilityLaw.define({
  name: "formula",
  doc: "A permeability that is written in the scenario.",
  parameters: {
    k: { type: "formula", doc: "A scalar or a tensor. It may read the scenario's variables" },
    parameters: { type: "record", of: { unit: "any" }, default: {}, doc: "Values that the formula reads by name" },
  },
  examples: [{ values: { k: "k0 * J^2", parameters: { k0: 2.5e-15 } } }],
  create: ({ k, parameters }) => (point) => checked(k.evaluate({ ...porousNames(point), ...parameters })),
});
