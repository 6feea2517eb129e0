import { atPlace, mesh, MESH_FILE_PARAMETERS, readBytes } from "@stroma/sdk";
import { readGmsh } from "./read.ts";

const MOST_BYTES = 500e6;

export default mesh.define({
  name: "gmsh",
  doc: "A Gmsh .msh file. Physical groups become named sets.",
  parameters: MESH_FILE_PARAMETERS,
  create({ file, ...options }, { warn }) {
    const bytes = readBytes(file, MOST_BYTES);
    return atPlace({ file }, () => readGmsh(bytes, file, { ...options, warn }));
  },
});
