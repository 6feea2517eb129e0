import { homogenize } from "./homogenize.ts";

export { homogenizeSolid, type Moduli } from "./elastic_cell.ts";
export { cellParameters, phasesOf } from "./homogenize.ts";
export { failing, LinearProblem } from "./linear_problem.ts";
export * from "./material.ts";
export { conversion, MATERIAL_FILE, materialText, readMaterial } from "./material_file.ts";
export { MeshMotion } from "./mesh_motion.ts";
export { porousRegion, stressOf } from "./porous_region.ts";
export { fractionOf, openPores, permeabilityOf, quadratic, StokesCell, StokesFields } from "./stokes_cell.ts";
export { hold, UnitCell } from "./unit_cell.ts";

export default homogenize;
