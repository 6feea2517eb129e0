/** Coefficients of a polynomial in the distance from an interval's start, constant first. */
export type Polynomial = readonly number[];

/** One polynomial for each interval between the ends. */
export interface Pieces {
  readonly ends: readonly number[];
  readonly polynomials: readonly Polynomial[];
}

export const INTERPOLATIONS = [
  "linear",
  "step",
  "smooth-step",
  "smooth",
  "cubic-spline",
  "control-points",
  "least-squares",
] as const;
export type Interpolation = typeof INTERPOLATIONS[number];

export function valueOf(polynomial: Polynomial, distance: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * distance + coefficient, 0);
}

/** Slopes at the points of the not-a-knot cubic spline (de Boor 1978, chapter IV), for four points or more. */
function splineSlopes(widths: readonly number[], chords: readonly number[]): number[] {
  const last = widths.length;
  const end = (near: number, far: number) => {
    const span = widths[near] + widths[far];
    const right = ((widths[near] + 2 * span) * widths[far] * chords[near] + widths[near] ** 2 * chords[far]) / span;
    return { diagonal: widths[far], right, span };
  };
  const [head, tail] = [end(0, 1), end(last - 1, last - 2)];
  const rows = [
    { ...head, lower: 0, upper: head.span },
    ...widths.slice(1).map((after, i) => ({
      lower: after,
      diagonal: 2 * (widths[i] + after),
      upper: widths[i],
      right: 3 * (after * chords[i] + widths[i] * chords[i + 1]),
    })),
    { ...tail, lower: tail.span, upper: 0 },
  ];
  for (let i = 1; i <= last; i++) {
    const factor = rows[i].lower / rows[i - 1].diagonal;
    rows[i].diagonal -= factor * rows[i - 1].upper;
    rows[i].right -= factor * rows[i - 1].right;
  }
  const slopes = new Array<number>(last + 2).fill(0);
  for (let i = last; i >= 0; i--) slopes[i] = (rows[i].right - rows[i].upper * slopes[i + 1]) / rows[i].diagonal;
  return slopes;
}

/** One polynomial for each interval between the points. */
export function interpolate(x: readonly number[], y: readonly number[], how: Interpolation): Polynomial[] {
  const widths = x.slice(1).map((end, i) => end - x[i]);
  const chords = widths.map((width, i) => (y[i + 1] - y[i]) / width);
  if (how === "step") return widths.map((_, i) => [y[i + 1]]);
  if (how === "smooth-step") {
    return widths.map((
      h,
      i,
    ) => [y[i], 0, 0, 10 * chords[i] / h ** 2, -15 * chords[i] / h ** 3, 6 * chords[i] / h ** 4]);
  }
  if (how === "linear" || x.length < 3) return chords.map((chord, i) => [y[i], chord]);
  if (how === "cubic-spline" && x.length > 3) {
    const slopes = splineSlopes(widths, chords);
    return widths.map((h, i) => {
      const [start, end] = [slopes[i] - chords[i], slopes[i + 1] - chords[i]];
      return [y[i], slopes[i], -(2 * start + end) / h, (start + end) / h ** 2];
    });
  }
  // Each parabola through three neighbours is the chord plus bend * s * (s - h). An interval blends its two.
  const bends = chords.slice(1).map((chord, i) => (chord - chords[i]) / (widths[i] + widths[i + 1]));
  return widths.map((h, i) => {
    const [before, after] = [bends[i - 1] ?? bends[i], bends[i] ?? bends[i - 1]];
    return [y[i], chords[i] - before * h, 2 * before - after, (after - before) / h];
  });
}
