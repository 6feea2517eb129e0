import { atPlace, mesh, MESH_FILE_PARAMETERS } from "@stroma/sdk";
import { readCards } from "./cards.ts";
import { readAbaqus } from "./read.ts";

export default mesh.define({
  name: "abaqus",
  doc: "The nodes, elements, sets, surfaces and distributions of an Abaqus .inp file.",
  parameters: MESH_FILE_PARAMETERS,
  create({ file, ...options }, { warn }) {
    const cards = readCards(file);
    return atPlace({ file }, () => readAbaqus(cards, { ...options, warn }));
  },
});
