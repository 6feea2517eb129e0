import { div, math, neg, type Scalar, solveLocal, sub } from "@stroma/sdk";
import { pressureLaw } from "@stroma/fluid";

const parameters = { K: { unit: "Pa", above: 0, typical: 2.2e9, doc: "Bulk modulus" } } as const;

const linear = pressureLaw.define({
  name: "linear",
  doc: "p = K (1 - J).",
  parameters,
  febio: { "elastic:linear": () => ({}) },
  create: ({ K }) => ({
    pressure: (e) => math.scalar`-${K} * ${e}`,
    energy: (e) => math.scalar`${K} / 2 * ${e}^2`,
    dilatation: (p) => neg(div(p, K)),
  }),
});

const logarithmic = pressureLaw.define({
  name: "logarithmic",
  doc: "p = -K log(J) / J, which stiffens without bound in compression.",
  parameters,
  febio: { "elastic:log-nonlinear": () => ({}) },
  create({ K }) {
    const pressure = (e: Scalar): Scalar => math.scalar`-${K} * log1p(${e}) / (1 + ${e})`;
    return {
      pressure,
      energy: (e) => math.scalar`${K} / 2 * log1p(${e})^2`,
      dilatation: (p) =>
        solveLocal([math.scalar`-${p} / (${K} + ${p})`], ([e]) => [sub(pressure(e), p)], {
          message: "no dilatation gives this pressure",
        })[0],
    };
  },
});

export default [linear, logarithmic];
