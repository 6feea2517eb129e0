import {
  type Definition,
  div,
  type ForeignElement,
  math,
  mul,
  type Scalar,
  type ScenarioData,
  type Vector,
} from "@stroma/sdk";
import {
  febioBulk,
  type LawContext,
  type MaterialPoint,
  type Response,
  type SolidLaw,
  solidLaw,
  split,
  Stress,
} from "@stroma/solid";
import { fibreDensity } from "./densities.ts";
import { alongFibre, type FibreLaw, fibreLaw } from "./fibre.ts";
import { fibreScheme, type Scheme } from "./schemes.ts";

/** Integrates fibres whose law and density depend on their direction along the material axes. */
export function respondOverSphere(
  { strain, axes }: MaterialPoint,
  scheme: Scheme,
  fibresAlong: (n: Vector) => { law: FibreLaw; density: Scalar | number },
): Response {
  const E = math.tensor`sym(${axes}' * ${strain.E} * ${axes})`,
    sum = scheme.inTension?.(strain.E, axes) ?? scheme.whole;
  const share = (n: Vector, weight: Scalar): ReturnType<typeof alongFibre> => {
    const { law, density } = fibresAlong(n), { S, energy } = alongFibre(law, E, n), amount = mul(weight, density);
    return { S: mul(amount, S), energy: mul(amount, energy) };
  };
  const S = sum((n, weight) => share(n, weight).S);
  return {
    stress: new Stress(strain, "second-piola", math.tensor`sym(${axes} * ${S} * ${axes}')`),
    energy: sum((n, weight) => share(n, weight).energy),
  };
}

function febioParts(element: ForeignElement): ScenarioData {
  return {
    fibres: element.nested("fibers", fibreLaw),
    density: element.nested("distribution", fibreDensity),
    scheme: element.nested("scheme", fibreScheme),
  };
}

export const distribution: Definition<SolidLaw, LawContext> = split(
  solidLaw.define({
    name: "fibre-distribution",
    doc: "Fibres of one law, spread continuously over all directions.",
    parameters: {
      fibres: { kind: fibreLaw, doc: "The law of a fibre" },
      density: {
        kind: fibreDensity,
        default: "uniform",
        doc: "How the fibres are spread. It is scaled to add up to 1",
      },
      scheme: { kind: fibreScheme, default: "geodesic", doc: "How the directions are integrated" },
    },
    create(args, { parent }): SolidLaw {
      const law = args.fibres.create({ parent }), density = args.density.create({}), scheme = args.scheme.create({});
      const scale = div(1, scheme.whole((n, weight) => mul(weight, density(n))));
      return {
        respond: (point) => respondOverSphere(point, scheme, (n) => ({ law, density: mul(scale, density(n)) })),
      };
    },
    examples: [
      {
        values: { fibres: { type: "fibre-exp-pow", alpha: 0, beta: 2 } },
        known: [{ F: [1.5, 1.5, 1.5], S: { xx: 2.5e5 / 3 } }],
      },
      { values: { fibres: "fibre-exp-linear", density: "von-mises", scheme: "planar" } },
    ],
    febio: {
      "continuous fiber distribution": febioParts,
      "continuous fiber distribution uncoupled": (element) => ({ ...febioParts(element), ...febioBulk(element) }),
    },
  }),
  { optional: true },
);
