import type { ForeignElement, ScenarioData } from "@stroma/sdk";
import { febioBulk, febioValues, hyperelastic, split } from "@stroma/solid";

const parameters = {
  c: { unit: "Pa", atLeast: 0, typical: 3e4, doc: "Shear modulus of the matrix" },
  k1: { unit: "Pa", atLeast: 0, typical: 6e4, doc: "Modulus of the fibres" },
  k2: { atLeast: 0, typical: 2, doc: "Stiffening exponent of the fibres" },
  kappa: {
    atLeast: 0,
    atMost: 1 / 3,
    default: 0,
    typical: 0.1,
    doc: "Dispersion, from 0 (aligned) to 1/3 (isotropic)",
  },
  gamma: { unit: "rad", typical: 0.7, doc: "The angle of each family from the first material axis towards the second" },
} as const;

// Each family's strain is written in E, so that it is exactly zero in the reference state.
const energy = `
  m = cos(gamma) * a1 + sin(gamma) * a2
  n = cos(gamma) * a1 - sin(gamma) * a2
  x = max(2 * kappa * tr(E) + 2 * (1 - 3 * kappa) * dot(m, E * m), 0)^2
  y = max(2 * kappa * tr(E) + 2 * (1 - 3 * kappa) * dot(n, E * n), 0)^2
  c/2 * (I1 - 3) + k1/2 * if(k2 > 0, (expm1(k2 * x) + expm1(k2 * y)) / k2, x + y + k2/2 * (x^2 + y^2))`;

function febioParameters(element: ForeignElement): ScenarioData {
  return {
    ...febioValues(element, { c: 0, k1: 0, k2: 0, kappa: 0 }),
    gamma: `${element.value("gamma", 0)} * pi / 180`,
  };
}

const nearlyIncompressible = split(hyperelastic({
  name: "holzapfel-gasser-ogden",
  doc: "An arterial layer with two families of dispersed fibres (Gasser, Ogden and Holzapfel 2006).",
  parameters,
  energy,
  symmetry: "orthotropic",
  examples: [{}, {
    values: { kappa: 0, gamma: 0 },
    known: [{ F: [1.25, 0.8, 1], energy: 3037.5 + 3e4 * Math.expm1(2 * 0.5625 ** 2) }],
  }],
  febio: {
    "Holzapfel-Gasser-Ogden": (element) => ({ ...febioParameters(element), ...febioBulk(element, "Abaqus (GOH)") }),
  },
}));

const compressible = hyperelastic({
  name: "holzapfel-gasser-ogden-compressible",
  doc: "The same layer in the whole strain, so that a change of volume stretches its fibres.",
  parameters: {
    ...parameters,
    lambda: { unit: "Pa", atLeast: 0, typical: 4e5, doc: "Modulus of the volume's energy" },
  },
  energy: `${energy} - c * log(J) + lambda/4 * (J^2 - 1 - 2 * log(J))`,
  symmetry: "orthotropic",
  febio: { "HGO unconstrained": (element) => ({ ...febioParameters(element), lambda: element.value("k", 0) }) },
});

export default [nearlyIncompressible, compressible];
