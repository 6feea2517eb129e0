/** Divided differences that stay accurate as their points merge. */
import { add, div, mul, sub } from "./algebra.ts";
import { derivatives } from "./derivatives.ts";
import { constant, postOrder, type Scalar, type ScalarLike, symbol, ZERO } from "./node.ts";
import { substitute } from "./rewrite.ts";
import { apply, choose, compare, connect, innerProduct } from "./scalar.ts";
import { toScalar } from "./values.ts";

const isSmall = (difference: Scalar, tolerance: number, [a, b]: readonly Scalar[]): Scalar =>
  compare("lessOrEqual", apply("abs", difference), mul(tolerance, add(apply("abs", a), apply("abs", b))));

/**
 * (y1 - y0) / (x1 - x0), or `limit` where the points are close. They also count as close where the quotient cannot
 * be told from the limit for rounding, which covers small x in a function such as exp.
 */
export function slopeBetween(
  x: readonly Scalar[],
  y: readonly Scalar[],
  limit: Scalar,
  closeness: number,
): { slope: Scalar; isClose: Scalar } {
  const run = sub(x[1], x[0]);
  const rise = sub(y[1], y[0]);
  const isClose = connect("or", isSmall(run, closeness, x), isSmall(sub(rise, mul(limit, run)), 4 * Number.EPSILON, y));
  return { slope: choose(isClose, limit, div(rise, run)), isClose };
}

const TAYLOR_ORDER = 5;
/** Where rounding in a second difference, eps / gap², meets the series' error, gap⁴. */
const SERIES_CLOSENESS = 1e-3;

const GAUSS = 0.5 + Math.sqrt(1 / 12);
/** Rules for the mean over a segment and over a triangle, exact for cubics: a weight, then barycentric coordinates. */
const SEGMENT_RULE = [[0.5, GAUSS, 1 - GAUSS], [0.5, 1 - GAUSS, GAUSS]];
const TRIANGLE_RULE = [
  [-27 / 48, 1 / 3, 1 / 3, 1 / 3],
  [25 / 48, 0.6, 0.2, 0.2],
  [25 / 48, 0.2, 0.6, 0.2],
  [25 / 48, 0.2, 0.2, 0.6],
];

/** The differences of a function over three points, by index. */
export class DividedDifferences {
  /** `taylor[i][k]` is the k-th derivative at point i over k!. */
  readonly #taylor: Scalar[][];
  /** The k-th derivative over k! anywhere, for a function that has no derivatives beyond the second. */
  readonly #sample?: (k: number, at: Scalar) => Scalar;

  constructor(f: (x: Scalar) => ScalarLike, readonly points: readonly Scalar[]) {
    const x = symbol("eigenvalue");
    const series = [toScalar(f(x), "A function of an eigenvalue")];
    const isLimited = postOrder(series).some((node) => node.op === "poison" || node.op === "opaque");
    if (isLimited) this.#sample = (k, at) => substitute([series[k]], new Map([[x, at]]))[0];
    for (let k = 1; k <= (isLimited ? 2 : TAYLOR_ORDER); k++) {
      series.push(mul(1 / k, derivatives(series[k - 1], [x])[0]));
    }
    this.#taylor = points.map((point) => substitute(series, new Map([[x, point]])));
  }

  value(i: number): Scalar {
    return this.#taylor[i][0];
  }

  first(i: number, j: number): Scalar {
    return i === j ? this.#taylor[i][1] : this.#pair(i, j).slope;
  }

  second(...indices: [number, number, number]): Scalar {
    const [i, j, k] = indices.sort();
    if (i === k) return this.#taylor[i][2];
    // Divides by the gap between a and c, where that is wide enough.
    const across = (a: number, b: number, c: number, otherwise: Scalar): Scalar => {
      const quotient = div(sub(this.first(b, c), this.first(a, b)), sub(this.points[c], this.points[a]));
      return choose(this.#pair(a, c).isClose, otherwise, quotient);
    };
    const series = this.#nearby(i, [j, k]);
    return across(i, j, k, i === j || j === k ? series : across(i, k, j, series));
  }

  #pair(a: number, b: number): { slope: Scalar; isClose: Scalar } {
    const [i, j] = [a, b].sort();
    const values = [this.value(i), this.value(j)];
    return slopeBetween([this.points[i], this.points[j]], values, this.#nearby(i, [j]), SERIES_CLOSENESS);
  }

  /** A difference is the mean of a derivative between its points (Hermite and Genocchi), but a series costs less. */
  #nearby(first: number, others: readonly number[]): Scalar {
    const sample = this.#sample;
    if (!sample) return this.#series(first, others);
    const corners = [first, ...others].map((i) => this.points[i]);
    const terms = (others.length === 1 ? SEGMENT_RULE : TRIANGLE_RULE).map(([weight, ...shares]) =>
      mul(weight, sample(others.length, innerProduct(shares.map(constant), corners)))
    );
    return add(...terms);
  }

  /** The difference of the Taylor polynomial about `centre`, by Horner's synthetic division. */
  #series(centre: number, others: readonly number[]): Scalar {
    let coefficients = this.#taylor[centre];
    for (const other of others) {
      const offset = sub(this.points[other], this.points[centre]);
      coefficients = coefficients.slice(1);
      for (let k = coefficients.length - 1, higher = ZERO; k >= 0; k--) {
        higher = coefficients[k] = add(coefficients[k], mul(offset, higher));
      }
    }
    return coefficients[0];
  }
}
