import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "carreau-yasuda",
  doc: "Carreau's shear-thinning fluid with Yasuda's adjustable transition.",
  parameters: {
    mu0: { unit: "Pa s", atLeast: 0, typical: 0.056, doc: "Viscosity at rest" },
    mu_infinity: { unit: "Pa s", atLeast: 0, typical: 0.00345, doc: "Viscosity at high shear rates" },
    lambda: { unit: "s", atLeast: 0, typical: 1.902, doc: "Time constant" },
    n: { atLeast: 0, typical: 0.22, doc: "Power index" },
    a: { above: 0, typical: 1.25, doc: "Sharpness of the transition" },
  },
  shear: "mu_infinity + (mu0 - mu_infinity) * (1 + max(1e-100, lambda * shear_rate)^a)^((n - 1) / a)",
  febio: {
    "Carreau-Yasuda": (element) => ({
      mu0: element.value("mu0", 0),
      mu_infinity: element.value("mui", 0),
      lambda: element.value("lambda", 0),
      n: element.value("n", 1),
      a: element.value("a", 2),
    }),
  },
});
