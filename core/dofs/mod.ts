export * from "./declarations.ts";
export type { Dependence } from "./dependence.ts";
export * from "./field.ts";
export * from "./inputs.ts";
export * from "./numbering.ts";
export * from "./restraints.ts";
export * from "./solution.ts";
export { fieldValue } from "./tied.ts";
