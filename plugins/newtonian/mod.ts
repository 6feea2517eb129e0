import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "newtonian",
  doc: "A constant viscosity.",
  parameters: {
    mu: { unit: "Pa s", atLeast: 0, typical: 1e-3, doc: "Shear viscosity" },
    kappa: { unit: "Pa s", atLeast: 0, default: 0, typical: 0, doc: "Bulk viscosity" },
  },
  shear: "mu",
  bulk: "kappa",
  febio: {
    "Newtonian fluid": (element) => ({ mu: element.value("mu", 0), kappa: element.value("kappa", 0) }),
  },
});
