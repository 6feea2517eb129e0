import { permeability } from "@stroma/biphasic";

export default permeability({
  name: "exponential",
  doc: "An isotropic permeability that falls exponentially to zero as the pores close.",
  parameters: {
    k0: { unit: "m^4/(N s)", atLeast: 0, typical: 2.5e-15, doc: "Permeability in the reference state" },
    M: { atLeast: 0, typical: 2.5, doc: "Exponential dependence on the volume ratio" },
  },
  k: "k0 * exp(M * (J - 1) / (J - solid_fraction))",
  symmetry: "isotropic",
  known: [{ F: [0.6, 1, 1], k: 2.5e-15 * Math.exp(-2.5) }],
  febio: { "perm-exp-iso": (element) => ({ k0: element.value("perm", 1), M: element.value("M", 0) }) },
});
