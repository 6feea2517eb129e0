import { InputError, math } from "@stroma/sdk";
import { pressureLaw } from "@stroma/fluid";

const GAS_CONSTANT = "8.314462618 J/(mol K)";

export default pressureLaw.define({
  name: "ideal-gas",
  doc: "An ideal gas, isothermal or isentropic. Give K, or temperature and molar_mass.",
  parameters: {
    K: { unit: "Pa", above: 0, typical: 101325, optional: true, doc: "Absolute pressure at zero dilatation" },
    temperature: { unit: "K", above: 0, optional: true, doc: "Absolute temperature at zero dilatation" },
    molar_mass: { unit: "kg/mol", above: 0, optional: true, doc: "Mass of a mole of the gas" },
    gamma: {
      type: "number",
      atLeast: 1,
      default: 1,
      doc: "1 if isothermal; the ratio of specific heats if isentropic",
    },
  },
  febio: {
    "elastic:nonlinear": () => ({}),
    "elastic:ideal gas isentropic": (element) => {
      element.ignore("M", "cv0");
      return { gamma: element.number("gamma") };
    },
  },
  create({ K: given, temperature, molar_mass, gamma }, { density, units }) {
    if (given ? temperature || molar_mass : !temperature || !molar_mass) {
      throw new InputError('An ideal gas takes either "K", or "temperature" and "molar_mass".');
    }
    const K = given ??
      math.scalar`${units.convert(GAS_CONSTANT)} * ${temperature!} * ${density} / ${molar_mass!}`;
    return {
      pressure: (e) => math.scalar`${K} * expm1(-${gamma} * log1p(${e}))`,
      energy: (e) =>
        gamma === 1
          ? math.scalar`${K} * (${e} - log1p(${e}))`
          : math.scalar`${K} * (${e} + expm1(${1 - gamma} * log1p(${e})) / ${gamma - 1})`,
      dilatation: (p) => math.scalar`expm1(-log1p(${p} / ${K}) / ${gamma})`,
    };
  },
});
