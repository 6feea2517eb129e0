// What Darcy's law asks of a permeability.
import { identity, mul, symbol, type Tensor } from "@stroma/sdk";
import type { KnownPermeability, Permeability, PermeabilityClaims } from "@stroma/biphasic";
import { COMPONENTS, difference, formatTensor, largest, tensorFrom, transposed } from "@stroma/point";
import { compareComponents } from "./known.ts";
import type { Procedure } from "./procedure.ts";
import { isPositive } from "./solid.ts";
import { failure, pass, warning } from "./specimen.ts";
import { wrongEntries } from "./tangent.ts";

export const permeabilityProcedure: Procedure<Permeability, PermeabilityClaims, KnownPermeability> = {
  noun: "permeability",
  unit: "m^4/(N s)",
  trace(law, point, parent) {
    const k = mul(law({ ...point, pressure: symbol("p"), solidFraction: parent.solid_fraction }), identity) as Tensor;
    return { spatial: k, primary: k };
  },
  describeTangent: ({ exact, differences: { slopes, doubt } }) =>
    wrongEntries(exact, slopes, doubt, (k) => `dk/dF[${COMPONENTS[Math.floor(k / 9)]},${COMPONENTS[k % 9]}]`),
  check(_, states) {
    const answers = states.map(({ answer }) => answer);
    const uphill = answers.find(({ spatial: k }) => !isPositive(k, 1e-7 * largest(k)));
    const skew = answers.find(({ spatial: k }) => largest(difference(k, transposed(k))) > 1e-9 * largest(k));
    return [
      uphill
        ? failure(
          `its dissipation is negative: at F = ${formatTensor(uphill.input.F)} fluid would flow up the gradient of ` +
            `pressure, since k = ${formatTensor(uphill.spatial)}`,
        )
        : pass("fluid flows down the gradient of pressure"),
      ...skew ? [warning(`the permeability is not symmetric at F = ${formatTensor(skew.input.F)}`)] : [],
    ];
  },
  compare({ k }, { spatial }) {
    if (typeof k !== "number") return compareComponents("k", k, spatial);
    return tensorFrom((i, j) => i === j ? k : 0).map((value, c) => [`k.${COMPONENTS[c]}`, value, spatial[c]]);
  },
};
