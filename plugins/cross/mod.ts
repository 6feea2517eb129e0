import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "cross",
  doc: "Cross's shear-thinning fluid.",
  parameters: {
    mu0: { unit: "Pa s", atLeast: 0, typical: 0.056, doc: "Viscosity at rest" },
    mu_infinity: { unit: "Pa s", atLeast: 0, typical: 0.00345, doc: "Viscosity at high shear rates" },
    lambda: { unit: "s", atLeast: 0, typical: 1.007, doc: "Time constant" },
    m: { above: 0, typical: 1.028, doc: "Power" },
  },
  shear: "mu_infinity + (mu0 - mu_infinity) / (1 + max(1e-100, lambda * shear_rate)^m)",
  febio: {
    "Cross": (element) => ({
      mu0: element.value("mu0", 0),
      mu_infinity: element.value("mui", 0),
      lambda: element.value("lambda", 0),
      m: element.value("m", 2),
    }),
  },
});
