import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "powell-eyring",
  doc: "The shear-thinning fluid of Powell and Eyring.",
  parameters: {
    mu0: { unit: "Pa s", atLeast: 0, typical: 0.056, doc: "Viscosity at rest" },
    mu_infinity: { unit: "Pa s", atLeast: 0, typical: 0.00345, doc: "Viscosity at high shear rates" },
    lambda: { unit: "s", atLeast: 0, typical: 5.383, doc: "Time constant" },
  },
  shear: `
    s = max(1e-100, lambda * shear_rate)
    asinh = log1p(s + s^2 / (1 + sqrt(1 + s^2)))
    mu_infinity + (mu0 - mu_infinity) * asinh / s`,
  febio: {
    "Powell-Eyring": (element) => ({
      mu0: element.value("mu0", 0),
      mu_infinity: element.value("mui", 0),
      lambda: element.value("lambda", 0),
    }),
  },
});
