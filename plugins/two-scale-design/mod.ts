import { twoScaleDesign } from "./analysis.ts";
import { designed } from "./region.ts";

export default [twoScaleDesign, designed];
