import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "quemada",
  doc: "Quemada's concentrated suspension, such as blood.",
  parameters: {
    mu0: { unit: "Pa s", atLeast: 0, typical: 0.0012, doc: "Viscosity of the suspending liquid" },
    H: { atLeast: 0, below: 1, typical: 0.45, doc: "Volume fraction of the particles: the haematocrit" },
    k0: { atLeast: 0, typical: 4.33, doc: "Intrinsic viscosity at rest" },
    k_infinity: { atLeast: 0, typical: 2.07, doc: "Intrinsic viscosity at high shear rates" },
    critical_rate: { unit: "1/s", above: 0, typical: 1.88, doc: "Shear rate halfway between the two" },
  },
  shear: `
    root = sqrt(shear_rate / critical_rate)
    k = (k0 + k_infinity * root) / (1 + root)
    mu0 / (1 - k * H / 2)^2`,
  febio: {
    "Quemada": (element) => ({
      mu0: element.value("mu0", 0),
      H: element.value("H", 0),
      k0: element.value("k0", 0),
      k_infinity: element.value("kinf", 0),
      critical_rate: element.value("gc", 1),
    }),
  },
});
