import { InputError, math } from "@stroma/sdk";
import { hyperelastic } from "@stroma/solid";

export default hyperelastic({
  name: "porous-neo-hookean",
  doc: "A neo-Hookean skeleton that stiffens without bound as its pores close.",
  parameters: {
    E: { unit: "Pa", above: 0, typical: 3e5, doc: "Young's modulus" },
    solid_fraction: {
      atLeast: 0,
      below: 1,
      optional: true,
      typical: 0.2,
      doc: "For use outside a porous region, whose own value comes first",
    },
  },
  energy({ strain: { I1, J } }, { E, solid_fraction }, { parent }) {
    const phi = parent.solid_fraction ?? solid_fraction;
    if (!phi) throw new InputError('Outside a porous region, this law needs a "solid_fraction".');
    return math.scalar`
      mu = ${E} / 3 * (1 + (1 - ${phi})^2 / 2)
      pores = (${J} - ${phi}) / (1 - ${phi})
      mu/2 * ((pores / ${J})^(2/3) * ${I1} - 3) - mu * log(pores)`;
  },
  symmetry: "isotropic",
  known: [{ F: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], cauchy: { xy: 1e5 * 1.32 / 2 } }],
  febio: {
    "porous neo-Hookean"(element) {
      const own = element.value("phi0", 1);
      return { E: element.value("E"), solid_fraction: own === 1 ? undefined : own };
    },
  },
});
