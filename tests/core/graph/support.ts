import { assert } from "@std/assert";
import * as g from "../../../core/graph/mod.ts";

/** Seeded numbers in [0, 1). */
export function randomNumbers(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const symbols = (count) => Array.from({ length: count }, (_, i) => g.symbol(`x${i}`));
export const bind = (inputs, values) => new Map(inputs.map((input, i) => [input, values[i]]));

/** Compares against the largest expected entry, or `floor` if that is larger. NaN matches only NaN. */
export function assertClose(actual, expected, tolerance, label = "", floor = 0) {
  assert(actual.length === expected.length, `${label}: ${actual.length} values, not ${expected.length}`);
  const size = Math.max(floor, ...[...expected].filter(Number.isFinite).map(Math.abs));
  [...expected].forEach((value, i) => {
    const agrees = Object.is(actual[i], value) || Math.abs(actual[i] - value) <= tolerance * size;
    assert(agrees, `${label}: entry ${i} is ${actual[i]}, not ${value}`);
  });
}

/** Gives a function of one point, after which interpreter, JS and WASM are known to agree there. */
export function everyBackEnd(outputs, inputs, tolerance = 1e-11) {
  const [js, simd] = [g.compileJs(outputs, inputs), g.compileSimd(outputs, inputs)];
  return (...point) => {
    const interpreted = g.evaluate(outputs, bind(inputs, point));
    const results = new Float64Array(2 * outputs.length);
    js(point, results);
    assertClose(results.slice(0, outputs.length), interpreted, 0, "JS");
    // The other lane holds another point, which must not matter.
    simd([...point.map((x) => 0.7 * x + 0.2), ...point], results);
    assertClose(results.slice(outputs.length), interpreted, tolerance, "WASM", 1e-3);
    return interpreted;
  };
}

/** Central differences of `f`, flattened like a Jacobian. */
export function differences(f, point, step = 1e-6) {
  const columns = point.map((x, j) => {
    const [above, below] = [f(...point.with(j, x + step)), f(...point.with(j, x - step))];
    return above.map((value, i) => (value - below[i]) / (2 * step));
  });
  return columns[0].flatMap((_, i) => columns.map((column) => column[i]));
}

/** Checks the first and second derivatives of `output`, forward and reverse, against differences. */
export function checkDerivatives(output, inputs, point, tolerance = 1e-6) {
  const first = g.derivatives(output, inputs);
  const value = everyBackEnd([output], inputs);
  const slopes = everyBackEnd(first, inputs, 1e-9);
  const expected = differences(value, point);
  assert(expected.every(Number.isFinite), "The point is outside the domain");
  assertClose(slopes(...point), expected, tolerance, "reverse", 1);
  assertClose(g.evaluate(g.jacobian([output], inputs)[0], bind(inputs, point)), expected, tolerance, "forward", 1);
  const curvature = differences(slopes, point);
  for (const second of [g.jacobian(first, inputs), first.map((slope) => g.derivatives(slope, inputs))]) {
    assertClose(everyBackEnd(second.flat(), inputs, 1e-8)(...point), curvature, tolerance, "second", 1);
  }
}
