import { add, type Argument, type ForeignElement, math, type Scalar, type ScenarioData } from "@stroma/sdk";
import { febioBulk, hyperelastic, split, type Strain } from "@stroma/solid";

const terms = {
  type: "list",
  fewest: 1,
  doc: "The terms of the series. Their mu add up to the initial shear modulus",
  of: {
    type: "object",
    parameters: {
      mu: { unit: "Pa", typical: 1e5, doc: "This term's share of the shear modulus" },
      alpha: { typical: 3, doc: "Exponent, not zero" },
    },
  },
} as const;

/** `shift` is subtracted from each term's sum of powers, in proportion to its exponent. */
function series(strain: Strain, given: Argument<typeof terms>, shift: Scalar | number): Scalar {
  return strain.ofStretches((l1, l2, l3) =>
    given.map(({ mu, alpha }) =>
      math.scalar`2 * ${mu} / ${alpha}^2 * (${l1}^${alpha} + ${l2}^${alpha} + ${l3}^${alpha} - 3 - ${alpha} * ${shift})`
    ).reduce((sum, term) => add(sum, term))
  );
}

function febioTerms(element: ForeignElement): ScenarioData[] {
  const all = [1, 2, 3, 4, 5, 6].map((i) => ({ c: element.value(`c${i}`, 0), alpha: element.value(`m${i}`, 1) }));
  return all.filter(({ c }, i) => c !== 0 || i === 0).map(({ c, alpha }) => ({ mu: `${c} / 2`, alpha }));
}

const nearlyIncompressible = split(hyperelastic({
  name: "ogden",
  doc: "Ogden's (1972) series in the isochoric stretches, with a bulk modulus.",
  parameters: { terms },
  energy: ({ strain }, args) => series(strain, args.terms, 0),
  symmetry: "isotropic",
  known: [{ F: [2, 0.5, 1], cauchy: { xx: 2e5 / 3 * (8 - 9.125 / 3) } }],
  febio: { Ogden: (element) => ({ terms: febioTerms(element), ...febioBulk(element) }) },
}));

const compressible = hyperelastic({
  name: "ogden-compressible",
  doc: "Ogden's series in the whole stretches.",
  parameters: { terms, lambda: { unit: "Pa", atLeast: 0, typical: 4e5, doc: "Lamé's first parameter" } },
  energy: ({ strain }, args) =>
    add(series(strain, args.terms, math.scalar`log(${strain.J})`), math.scalar`${args.lambda}/2 * (${strain.J} - 1)^2`),
  symmetry: "isotropic",
  known: [{ F: [2, 0.5, 1], cauchy: { xx: 2e5 / 3 * (8 - 1) } }],
  febio: { "Ogden unconstrained": (element) => ({ terms: febioTerms(element), lambda: element.value("cp", 0) }) },
});

export default [nearlyIncompressible, compressible];
