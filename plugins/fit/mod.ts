import { fitAnalysis } from "./analysis.ts";
import { fitCommand } from "./command.ts";

export default [fitAnalysis, fitCommand];
