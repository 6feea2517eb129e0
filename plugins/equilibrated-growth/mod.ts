import { equilibratedMixture } from "./law.ts";
import { thinWall } from "./thin_wall.ts";

export default [equilibratedMixture, thinWall];
