import { febioBulk, febioValues, hyperelastic, split } from "@stroma/solid";

const parameters = {
  c1: { unit: "Pa", atLeast: 0, typical: 1e5, doc: "Modulus. The shear modulus is c1 c2" },
  c2: { typical: 1.5, doc: "Stiffening exponent" },
} as const;
const energy = "c1 * expm1(c2 * (I1 - 3)) - c1 * c2 / 2 * (I2 - 3)";

const nearlyIncompressible = split(hyperelastic({
  name: "veronda-westmann",
  doc: "The nearly incompressible, exponentially stiffening solid of Veronda and Westmann (1970), for skin.",
  parameters,
  energy,
  symmetry: "isotropic",
  known: [{ F: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], cauchy: { xy: 1.5e5 * (Math.exp(1.5 / 4) - 0.5) } }],
  febio: { "Veronda-Westmann": (element) => ({ ...febioValues(element, { c1: 0, c2: 0 }), ...febioBulk(element) }) },
}));

const compressible = hyperelastic({
  name: "veronda-westmann-compressible",
  doc: "The Veronda-Westmann solid in the whole invariants.",
  parameters: {
    ...parameters,
    lambda: { unit: "Pa", atLeast: 0, typical: 4e6, doc: "Modulus of the volume's energy" },
  },
  energy: `${energy} + lambda/2 * log(J)^2`,
  symmetry: "isotropic",
  known: [{ F: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], cauchy: { xy: 1.5e5 * (Math.exp(1.5 / 4) - 0.5) } }],
  febio: {
    "coupled Veronda-Westmann": (element) => ({
      ...febioValues(element, { c1: 0, c2: 0 }),
      lambda: element.value("k"),
    }),
  },
});

export default [nearlyIncompressible, compressible];
