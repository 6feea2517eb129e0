import { add, constant, mul, sub } from "@stroma/sdk";
import { febioBulk, hyperelastic, split } from "@stroma/solid";

export default split(hyperelastic({
  name: "yeoh",
  doc: "Yeoh's (1993) polynomial in the first invariant, for filled rubber.",
  parameters: {
    c: {
      type: "list",
      fewest: 1,
      of: { unit: "Pa", typical: 1e5 },
      doc: "The coefficients of (I1 - 3), its square, and so on",
    },
  },
  energy: ({ strain }, { c }) => c.reduceRight((higher, own) => mul(add(higher, own), sub(strain.I1, 3)), constant(0)),
  symmetry: "isotropic",
  examples: [{ values: { c: [1e5, -1e4, 2e3] } }],
  known: [{ F: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], cauchy: { xy: 1e5 - 2e4 / 4 + 6e3 / 16 } }],
  febio: {
    Yeoh(element) {
      const given = [1, 2, 3, 4, 5, 6].map((i) => element.value(`c${i}`, 0));
      const c = given.slice(0, Math.max(1, given.findLastIndex((own) => own !== 0) + 1));
      if (c.length > 1) {
        element.warn(
          "FEBio 4.11's stress is that of Yeoh's energy with each c_i divided by i. Its results are followed.",
        );
      }
      return { c: c.map((own, i) => `${own} / ${i + 1}`), ...febioBulk(element) };
    },
  },
}));
