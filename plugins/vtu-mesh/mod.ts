import { atPlace, mesh, MESH_FILE_PARAMETERS, readBytes } from "@stroma/sdk";
import { readVtu } from "./read.ts";

const MOST_BYTES = 500e6;

export default mesh.define({
  name: "vtu",
  doc: "A VTK unstructured grid. Its arrays become mesh data, and arrays of labels also become sets.",
  parameters: MESH_FILE_PARAMETERS,
  create({ file, ...options }, { warn }) {
    const bytes = readBytes(file, MOST_BYTES);
    return atPlace({ file }, () => readVtu(bytes, file, { ...options, warn }));
  },
});
