/** Trigonometry without JavaScript, because a module that imports a function cannot run on other threads. */
import { factorial, type LaneFunction, type Lanes, type Pair, ROUNDER } from "./lanes.ts";

const HALF_PI_HIGH = Math.floor(Math.PI / 2 * 2 ** 30) / 2 ** 30;
/** Their products with a count of quarter turns are exact up to a million radians. Beyond, digits may be lost. */
const HALF_PI_PARTS = [HALF_PI_HIGH, Math.PI / 2 - HALF_PI_HIGH, 6.123233995736766e-17];

function sineAndCosine(v: Lanes, x: Pair): [Pair, Pair] {
  const { fma, mul, select } = v;
  const rounded = fma(x, 2 / Math.PI, ROUNDER);
  const turns = v.sub(rounded, ROUNDER);
  const r = v.clamp(HALF_PI_PARTS.reduce((rest, part) => fma(turns, -part, rest), x), -1, 1);
  const z = mul(mul(r, r), -1);
  const sine = fma(mul(r, z), v.polynomial(z, 8, (k) => 1 / factorial(2 * k + 3)), r);
  const cosine = fma(z, v.polynomial(z, 8, (k) => 1 / factorial(2 * k + 2)), 1);
  const isOdd = v.op("i64x2.eq", v.and(rounded, 1n), 1n);
  return [
    v.flip(select(isOdd, cosine, sine), v.shift("i64x2.shl", rounded, 62)),
    v.flip(select(isOdd, sine, cosine), v.shift("i64x2.shl", v.add(rounded, 1), 62)),
  ];
}

const atan2: LaneFunction = (v, y, x) => {
  const { add, div, less, mul, select, sub } = v;
  const [rise, run] = [v.abs(y), v.abs(x)];
  const isSteep = less(run, rise);
  const quotient = div(select(isSteep, run, rise), select(isSteep, rise, run));
  const ratio = select(v.equal(rise, run), v.and(less(0, run), 1), quotient);
  const isWide = less(Math.SQRT2 - 1, ratio);
  const t = select(isWide, div(sub(ratio, 1), add(ratio, 1)), ratio);
  const z = mul(mul(t, t), -1);
  const octant = add(v.fma(mul(t, z), v.polynomial(z, 20, (k) => 1 / (2 * k + 3)), t), v.and(isWide, Math.PI / 4));
  const quadrant = select(isSteep, sub(Math.PI / 2, octant), octant);
  return v.flip(select(less(v.flip(1, x), 0), sub(Math.PI, quadrant), quadrant), y);
};

function otherLeg(v: Lanes, x: Pair): Pair {
  return v.op("f64x2.sqrt", v.mul(v.sub(1, x), v.add(1, x)));
}

export const TRIGONOMETRY: Record<string, LaneFunction> = {
  sin: (v, x) => sineAndCosine(v, x)[0],
  cos: (v, x) => sineAndCosine(v, x)[1],
  tan: (v, x) => v.div(...sineAndCosine(v, x)),
  atan2,
  atan: (v, x) => v.call("atan2", x, 1),
  asin: (v, x) => v.call("atan2", x, otherLeg(v, x)),
  acos: (v, x) => v.call("atan2", otherLeg(v, x), x),
};
