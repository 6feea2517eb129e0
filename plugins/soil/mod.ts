import { soilPhysics } from "./physics.ts";

export { faceGeometry, facesOf, nodePosition, type SharedFace } from "./faces.ts";
export { soilsOf, SoilTerms } from "./physics.ts";
export { type AtRest, type Discretization, Soil } from "./soil.ts";
export { initialModuli, type Moduli } from "./stiffness.ts";

export default soilPhysics;
