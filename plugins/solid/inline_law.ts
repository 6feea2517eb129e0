import type { Definition } from "@stroma/sdk";
import { evaluateEnergy, namesAt } from "./energy.ts";
import { elasticLaw } from "./hyperelastic.ts";
import { type LawContext, type SolidLaw, solidLaw } from "./law.ts";

export const inlineLaw: Definition<SolidLaw, LawContext> = solidLaw.define({
  name: "formula",
  doc: "A hyperelastic law whose energy is written in the scenario.",
  parameters: {
    energy: { type: "formula", doc: "Energy per reference volume. It may read the scenario's variables" },
    volumetric: {
      type: "formula",
      optional: true,
      doc: "A further energy of J. With it, `energy` sees the isochoric strain",
    },
    parameters: { type: "record", of: { unit: "any" }, default: {}, doc: "Values that the formulas read by name" },
  },
  create({ energy, volumetric, parameters }, { parent, warn }): SolidLaw {
    const names = { ...parent, ...parameters };
    let warned = false;
    return elasticLaw((point) => {
      const hidden = energy.variables.filter((name) => name in namesAt(point) && !(name in names));
      if (hidden.length > 0 && !warned) {
        warn(
          `In this formula "${
            hidden[0]
          }" is the law's own quantity, not the variable. Pass the variable under "parameters" to mean that.`,
          energy.place,
        );
      }
      warned = true;
      return evaluateEnergy(energy, point, names);
    }, volumetric && ((J) => volumetric.evaluate({ J, ...names }, "scalar")));
  },
});
