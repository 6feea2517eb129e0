export { LonePoint, type PointInput } from "./lone_point.ts";
export * from "./matrices.ts";
export { claims, SI, type Typical, typicalInstance, type Values } from "./typical.ts";

export default [];
