import { permeability } from "@stroma/biphasic";

export default permeability({
  name: "constant",
  doc: "An isotropic permeability that does not depend on the strain.",
  parameters: { k: { unit: "m^4/(N s)", atLeast: 0, typical: 2.5e-15, doc: "Permeability" } },
  k: "k",
  symmetry: "isotropic",
  known: [{ F: [0.5, 1, 1], k: 2.5e-15 }],
  febio: { "perm-const-iso": (element) => ({ k: element.value("perm", 1) }) },
});
