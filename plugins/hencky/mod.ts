import { type ForeignElement, math, type ScenarioData } from "@stroma/sdk";
import { hyperelastic, isotropicModuli, lame } from "@stroma/solid";

const febioModuli = (element: ForeignElement): ScenarioData => ({ E: element.value("E"), nu: element.value("v", 0) });

export default hyperelastic({
  name: "hencky",
  doc: "Hooke's law between the Kirchhoff stress and the logarithmic strain.",
  parameters: isotropicModuli,
  energy({ strain }, args) {
    const { lambda, mu } = lame(args);
    return strain.ofStretches((l1, l2, l3) =>
      math.scalar`h = [log(${l1}), log(${l2}), log(${l3})]; ${mu} * dot(h, h) + ${lambda}/2 * (h.x + h.y + h.z)^2`
    );
  },
  symmetry: "isotropic",
  known: [{ F: [2, 0.5, 1], cauchy: { xx: 2 * 3e5 / 2.6 * Math.LN2, zz: 0 } }],
  febio: { "isotropic Hencky": febioModuli, "natural neo-Hookean": febioModuli },
});
