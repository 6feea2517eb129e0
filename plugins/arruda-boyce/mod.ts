import { add, math } from "@stroma/sdk";
import { febioBulk, hyperelastic, split } from "@stroma/solid";

/** From the expansion of the inverse Langevin function. */
const SERIES = [1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750];

export default split(hyperelastic({
  name: "arruda-boyce",
  doc: "The eight-chain model of Arruda and Boyce (1993), as a series in the first invariant.",
  parameters: {
    mu: { unit: "Pa", above: 0, typical: 1e5, doc: "The shear modulus of long chains" },
    N: { above: 0, typical: 8, doc: "Links in a chain: the square of its locking stretch" },
    series: { type: "list", fewest: 1, of: { type: "number" }, default: SERIES, doc: "The coefficients of the series" },
  },
  energy: ({ strain: { I1 } }, { mu, N, series }) =>
    series.map((C, i) => math.scalar`${mu} * ${C} / ${N}^${i} * (${I1}^${i + 1} - ${3 ** (i + 1)})`)
      .reduce((sum, term) => add(sum, term)),
  symmetry: "isotropic",
  // From the inverse Langevin function itself.
  known: [{ F: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], cauchy: { xy: 54666.2 }, tolerance: 1e-4 }],
  febio: {
    "Arruda-Boyce"(element) {
      element.warn("FEBio 4.11's stress has term i of Arruda and Boyce's series times i. Its results are followed.");
      const series = SERIES.map((C, i) => C * (i + 1));
      return { mu: element.value("mu"), N: element.value("N", 1), series, ...febioBulk(element) };
    },
  },
}));
