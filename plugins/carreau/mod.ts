import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "carreau",
  doc: "Carreau's shear-thinning fluid.",
  parameters: {
    mu0: { unit: "Pa s", atLeast: 0, typical: 0.056, doc: "Viscosity at rest" },
    mu_infinity: { unit: "Pa s", atLeast: 0, typical: 0.00345, doc: "Viscosity at high shear rates" },
    lambda: { unit: "s", atLeast: 0, typical: 3.313, doc: "Time constant" },
    n: { atLeast: 0, typical: 0.3568, doc: "Power index" },
  },
  shear: "mu_infinity + (mu0 - mu_infinity) * (1 + (lambda * shear_rate)^2)^((n - 1) / 2)",
  febio: {
    "Carreau": (element) => ({
      mu0: element.value("mu0", 0),
      mu_infinity: element.value("mui", 0),
      lambda: element.value("lambda", 0),
      n: element.value("n", 1),
    }),
  },
});
