import { expLinear } from "./exp_linear.ts";
import { powerLaws } from "./power.ts";

export default [...powerLaws, ...expLinear];
