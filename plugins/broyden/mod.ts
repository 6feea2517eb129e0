import { scheme } from "@stroma/sdk";
import { Broyden } from "./broyden.ts";

export default scheme.define({
  name: "broyden",
  doc: "Broyden's quasi-Newton method. It carries its matrix and its updates from step to step.",
  parameters: {
    max_updates: {
      type: "integer",
      atLeast: 0,
      default: 50,
      typical: 50,
      doc: "Updates before the matrix is formed again",
    },
  },
  create: ({ max_updates }) => ({
    begin(simulation, stage): () => number {
      const broyden = new Broyden(simulation.newton({}, stage.newton), max_updates);
      return () => broyden.solve();
    },
  }),
});
