import { condition, mul, norm, timeStep } from "@stroma/sdk";
import { areaVector, Bodies } from "@stroma/solid";

export default condition.define({
  name: "flux",
  doc: "A flux of pore fluid through faces, relative to the solid.",
  parameters: {
    on: { type: "faces", doc: "The faces" },
    value: { unit: "m/s", primary: true, doc: "Volume per unit of time and area, positive outwards" },
    area: {
      type: "choice",
      choices: ["reference", "current"],
      default: "current",
      doc: "The area that it is taken per",
    },
  },
  create({ on, value, area }, { model }): void {
    const u = model.getField("u", "vector"), p = model.getField("p", "scalar");
    const follows = area === "current" && !model.shared(Bodies).isSmallStrain(on);
    model.integral({
      name: "flux",
      on,
      form: (site) => mul(timeStep, value, follows ? norm(areaVector(site, u)) : 1, site.field(p).test.value),
    });
  },
});
