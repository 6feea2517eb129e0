import type { Translations } from "@stroma/sdk";
import { EXTENSIONS } from "./curve.ts";

const SHAPES = {
  "LINEAR": "linear",
  "STEP": "step",
  "SMOOTH": "smooth",
  "CUBIC SPLINE": "cubic-spline",
  "CONTROL POINTS": "control-points",
  "APPROXIMATION": "least-squares",
  "SMOOTH STEP": "smooth-step",
  // It differs from SMOOTH only in how FEBio estimates its slope.
  "C2-SMOOTH": "smooth",
} as const;
const BEYOND = ["CONSTANT", "EXTRAPOLATE", "REPEAT", "REPEAT OFFSET"] as const;
/** FEBio writes a jump as two points at one time. They are parted by this share of the curve's reach. */
const JUMP = 1e-11;

export const curveFromFebio: Translations = {
  loadcurve(element) {
    const shape = element.choice("interpolate", Object.keys(SHAPES) as (keyof typeof SHAPES)[], "LINEAR");
    const beyond = BEYOND.indexOf(element.choice("extend", BEYOND, "CONSTANT"));
    const points = ["pt", "point"].flatMap((tag) => element.child("points").children(tag)).map((point) =>
      point.numbers(".")
    );
    const reach = points.reduce((most, [time]) => Math.max(most, Math.abs(time)), 0) || 1;
    for (let k = points.length - 1; k > 0; k--) {
      if (Math.abs(points[k][0] - points[k - 1][0]) < 100 * JUMP * reach) {
        points[k - 1][0] = points[k][0] - JUMP * reach;
      }
    }
    return {
      points: points.length > 0 ? points : [[0, 0]],
      interpolate: shape === "LINEAR" ? undefined : SHAPES[shape],
      extend: beyond > 0 ? EXTENSIONS[beyond] : undefined,
    };
  },
};
