import { attach, rigid, rigidBody } from "./declare.ts";
import { load, motion } from "./drive.ts";

export { type Pose, RigidBodies, RigidBody, type Wrench } from "./body.ts";

export default [rigid, rigidBody, attach, motion, load];
