import { reader } from "@stroma/sdk";
import { readModel } from "./read.ts";

const feb = reader.define({
  name: "feb",
  doc: "Runs an FEBio model, in format 2.5, 3.0 or 4.0.",
  parameters: {},
  create: (_, { file, registry, warn }) => readModel(file, registry, ({ message, place }) => warn(message, place)),
});

export default [feb];
