import { math } from "@stroma/sdk";
import { fluidSupply } from "@stroma/biphasic";

export default fluidSupply.define({
  name: "starling",
  doc: "Fluid that filters from vessels into the pores, in proportion to the difference of pressure.",
  parameters: {
    kp: { unit: "1/(Pa s)", typical: 1e-8, doc: "Filtration coefficient" },
    pv: { unit: "Pa", typical: 2e3, doc: "Pressure in the vessels" },
  },
  create: ({ kp, pv }) => ({ pressure }) => math.scalar`${kp} * (${pv} - ${pressure})`,
  febio: { Starling: (element) => ({ kp: element.value("kp", 0), pv: element.value("pv", 0) }) },
});
