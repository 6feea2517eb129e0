import { viscosity } from "@stroma/fluid";

export default viscosity({
  name: "bingham",
  doc: "A fluid with a yield stress, in Papanastasiou's smooth form.",
  parameters: {
    mu: { unit: "Pa s", atLeast: 0, typical: 0.00345, doc: "Viscosity once it has yielded" },
    yield_stress: { unit: "Pa", atLeast: 0, typical: 0.005, doc: "Shear stress at which it yields" },
    n: { unit: "s", atLeast: 0, typical: 100, doc: "The larger, the sharper the yield" },
  },
  shear: "mu - yield_stress * expm1(-n * shear_rate) / shear_rate",
  febio: {
    "Bingham": (element) => ({
      mu: element.value("mu", 0),
      yield_stress: element.value("tauy", 0),
      n: element.value("n", 1),
    }),
  },
});
