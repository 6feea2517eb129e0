import { febioBulk, hyperelastic, split } from "@stroma/solid";

export default split(hyperelastic({
  name: "gent",
  doc: "Gent's (1996) rubber, whose chains have a greatest length.",
  parameters: {
    mu: { unit: "Pa", above: 0, typical: 1e5, doc: "Shear modulus" },
    Jm: { above: 0, typical: 50, doc: "The value of I1 - 3 at which the chains lock" },
  },
  // The root has no value beyond locking, so a step that overshoots is cut back.
  energy: "-mu * Jm * log(sqrt(1 - (I1 - 3) / Jm))",
  symmetry: "isotropic",
  known: [{ F: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], cauchy: { xy: 5e4 * 50 / 49.75 } }],
  febio: { Gent: (element) => ({ mu: element.value("G"), Jm: element.value("Jm"), ...febioBulk(element) }) },
}));
