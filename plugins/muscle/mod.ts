// Blemker, Pinsky and Delp (2005).
import { type ForeignElement, math, type ScenarioData } from "@stroma/sdk";
import { directionOf, directionParameters, fibre } from "@stroma/fibres";
import { febioBulk, febioValues, hyperelastic, split } from "@stroma/solid";

function febioTissue(element: ForeignElement, fibres: ScenarioData): ScenarioData {
  const direction = element.vector("fiber", [1, 0, 0]);
  const shear = { type: "fibre-shear", ...febioValues(element, { g1: 0, g2: 0, g3: 0 }), direction };
  return { type: "mixture", solids: [shear, { ...fibres, direction }], ...febioBulk(element) };
}

const shear = split(hyperelastic({
  name: "fibre-shear",
  doc: "The resistance of muscle or tendon to shear along and across its fibres.",
  parameters: {
    g1: { unit: "Pa", atLeast: 0, typical: 5e4, doc: "Modulus of shear along the fibres" },
    g2: { unit: "Pa", atLeast: 0, typical: 5e4, doc: "Modulus of shear across the fibres" },
    g3: { unit: "Pa", atLeast: 0, default: 0, typical: 5e4, doc: "Modulus of stretch along the fibres" },
    ...directionParameters,
  },
  // acosh(1 + x)² is smooth at x = 0, but its parts are not, so a series takes over there.
  energy: ({ strain: { C, I1 }, axes }, args) =>
    math.scalar`
      n = ${directionOf(args, axes)}; Cn = ${C} * n
      I4 = dot(n, Cn); I5 = dot(Cn, Cn)
      x = (${I1} * I4 - I5) / (2 * sqrt(I4)) - 1
      across = if(x < 1e-3, x * (2 - x * (1/3 - x * (4/45 - x / 35))), log1p(x + sqrt(x * (x + 2)))^2)
      ${args.g1} * (I5 / I4^2 - 1) + ${args.g2} * across + 9/16 * ${args.g3} * log(I4)^2`,
  symmetry: "transverse",
  known: [{ F: [1, 2, 0.5], energy: 5e4 * (2 * Math.LN2) ** 2 }],
  febio: {
    "muscle material": (element) =>
      febioTissue(element, {
        type: "fibre-muscle",
        ...febioValues(element, { smax: 0, Lofl: 1, p1: 0, p2: 0, lam_max: 0, activation: 0 }),
      }),
    "tendon material"(element) {
      const { l1, l2, lam_max } = febioValues(element, { l1: 0, l2: 0, lam_max: 1 });
      const c5 = `${l1} * ${l2} * exp(${l2} * (${lam_max} - 1))`;
      return febioTissue(element, { type: "fibre-exp-linear", c3: l1, c4: l2, c5, lam_max });
    },
  },
}));

const fibres = fibre({
  name: "fibre-muscle",
  doc: "A muscle fibre, with a passive and an active force that depend on its length.",
  parameters: {
    smax: { unit: "Pa", atLeast: 0, typical: 3e5, doc: "Greatest isometric stress" },
    Lofl: { above: 0, default: 1, typical: 1.07, doc: "The stretch at which the active force is greatest" },
    p1: { atLeast: 0, typical: 0.05, doc: "Scale of the passive force" },
    p2: { atLeast: 0, typical: 6.6, doc: "Exponent of the passive force" },
    lam_max: { atLeast: 0, typical: 1.4, doc: "The stretch beyond which the passive force is linear" },
    activation: { default: 0, doc: "From 0 at rest to 1" },
  },
  energy: `
    r = l / Lofl; bend = lam_max / Lofl
    toe = min(r, max(bend, 1)) - 1
    slope = p2 * exp(p2 * (bend - 1)); line = r - 1 - toe
    curved = if(p2 > 0, expm1(p2 * toe) / p2 - toe, 0)
    passive = if(r < 1, 0, curved + line * (expm1(p2 * (bend - 1)) + slope * (1 + toe - bend + line / 2)))
    rising = 3 * max(r - 0.4, 0)^3
    plateau = r - 0.576 - 4/3 * ((r - 1)^3 + 0.064)
    falling = 2.032 / 3 + 3 * min(r - 1.6, 0)^3
    smax * (p1 * passive + activation * if(r < 0.6, rising, if(r < 1.4, plateau, falling)))`,
  examples: [{}, {
    values: { activation: 0.5 },
    prestress: true,
    known: [{ F: [1.07, 1, 1], cauchy: { xx: 1.5e5 / 1.07 } }],
  }],
});

export default [shear, ...fibres];
