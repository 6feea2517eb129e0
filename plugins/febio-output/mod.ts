import { log } from "./log.ts";
import { plot } from "./plot.ts";

export default [log, plot];
