import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { InputError } from "../../../core/errors.ts";
import * as g from "../../../core/graph/mod.ts";
import { schedule } from "../../../core/graph/schedule.ts";
import { assertClose, bind, checkDerivatives, differences, everyBackEnd, randomNumbers, symbols } from "./support.ts";

const [x, y] = symbols(2);
const { scalar } = g.math;

function withDerivatives(output) {
  const first = g.derivatives(output, [x, y]);
  return everyBackEnd([output, ...first, ...g.jacobian(first, [x, y]).flat()], [x, y]);
}

const squareRoot = (a, options) => g.solveLocal([1], ([r]) => [scalar`${r}^2 - ${a}`], options)[0];

Deno.test("lanes of an iteration finish separately", () => {
  const halve = ([value, count]) => ({ next: [g.div(value, 2), g.add(count, 1)], done: g.less(value, 2) });
  const results = new Float64Array(6);
  g.compileSimd(g.iterate([x, 0], halve, 12), [x])([3, 1000, 1e9], results);
  assertEquals([...results], [0.75, 2, 1000 / 1024, 10, 1e9 / 4096, 12]);
  const swapped = g.iterate([x, y], ([a, b]) => ({ next: [b, a], done: 0 }), 3);
  assertEquals(everyBackEnd(swapped, [x, y])(1, 2), [2, 1]);
});

Deno.test("a sum equals its unrolled form, and its derivatives run in one loop", () => {
  const random = randomNumbers(3);
  const rows = Array.from({ length: 40 }, () => [random(), random()]);
  const fibre = ([a, b]) => scalar`s = ${a} * ${x}^2 + ${b} * exp(${y}); if(s > 1, (s - 1)^2.5, 0)`;
  const looped = g.sumOver(rows, fibre);
  assertClose(withDerivatives(looped)(1.1, 0.2), withDerivatives(g.add(...rows.map(fibre)))(1.1, 0.2), 1e-13);
  const first = g.derivatives(looped, [x, y]);
  const loops = schedule(g.lower([looped, ...first, ...g.jacobian(first, [x, y]).flat()])).filter((step) => step.body);
  assertEquals(loops.length, 1);
  assert(loops[0].body.every((step) => step.node.op !== "exp"));
});

Deno.test("sums nest, feed each other, and give tensors", () => {
  const rows = [[0.5], [1.5], [-0.25]];
  const build = (sum) => {
    const mean = sum(([a]) => scalar`sin(${a} * ${x})`);
    return sum(([a]) => g.mul(a, sum(([b]) => scalar`exp(${a} * ${b} * ${y}) * ${mean} + ${b} * ${x}^2`)));
  };
  const unrolled = build((body) => g.add(...rows.map(body)));
  assertClose(
    withDerivatives(build((body) => g.sumOver(rows, body)))(0.4, 0.3),
    withDerivatives(unrolled)(0.4, 0.3),
    1e-13,
  );
  const once = g.sumOver(rows, ([a]) => scalar`sin(${a} * ${x} + ${y})`);
  checkDerivatives(g.substitute([once], new Map([[x, once]]))[0], [x, y], [0.4, 0.3]);
  const structure = g.sumOver([[1, 0, 0], [0, 2, 1]], (row) => g.outer(g.vector(...row), g.vector(...row)));
  assertEquals(everyBackEnd(structure.components, [])(), [1, 0, 0, 0, 4, 2, 0, 2, 1]);
  assertEquals(everyBackEnd([g.sumOver(rows, ([a]) => a), g.sumOver(rows, () => x)], [x])(2), [1.75, 6]);
  assertThrows(() => g.sumOver([[1, 2], [3]], () => 1), InputError, "Row 2");
});

Deno.test("a NaN that is hoisted out of an untaken branch stays out of a sum's derivatives", () => {
  const sum = g.sumOver([[1], [2]], ([a]) => scalar`if(${a} * ${x} > 0, ${a} * sqrt(${x}), ${a} * ${y})`);
  assertEquals(withDerivatives(sum)(-1, 2), [6, 0, 3, 0, 0, 0, 0]);
});

Deno.test("a local solve has the derivatives of its closed form, and pivots", () => {
  const [a, b] = g.solveLocal([1, 1], ([a, b]) => [scalar`${b}^3 - ${x}`, scalar`${a} * ${b} - exp(${y})`]);
  const expected = withDerivatives(scalar`exp(${y}) / cbrt(${x}) + cbrt(${x})`);
  assertClose(withDerivatives(g.add(a, b))(2, 0.3), expected(2, 0.3), 1e-13);
  const [p, q] = g.solveLocal([0, 0], ([p, q]) => [scalar`${x} * ${p} + ${q} - 1`, scalar`${p} + ${q} - ${y}`]);
  assertClose(everyBackEnd([p, q], [x, y])(0, 5), [4, 1], 1e-15);
});

Deno.test("a local solve halves steps that leave the domain, and reports failure", () => {
  const [root] = g.solveLocal([50], ([r]) => [scalar`log(${r}) - ${x} * ${y}`]);
  assertClose(withDerivatives(root)(-2, 1), withDerivatives(scalar`exp(${x} * ${y})`)(-2, 1), 1e-13);
  assert(withDerivatives(squareRoot(g.mul(x, y)))(-2, 1).every(Number.isNaN));
  assertStringIncludes(g.explainFailure([squareRoot(x)], bind([x], [-2])), "did not converge");
  assertClose(g.evaluate(squareRoot(1e-24, { scale: 1e-12 })), [1e-12], 1e-14);
  const slope = (f) => g.derivatives(f, [x])[0];
  assertThrows(() => g.lower([slope(slope(slope(squareRoot(x))))]), InputError, "a third was needed");
});

Deno.test("local solves, sums and eigenvalues nest in any order", () => {
  const C = g.tensor([[x, y, 0.1], [y, 2, g.mul(x, y)], [0.1, g.mul(x, y), 1.5]]);
  const solve = (f) => g.solveLocal([1], ([r]) => [f(r)])[0];
  const rows = [[1], [4]];
  const pairs = [
    [g.sumOver(rows, ([a]) => squareRoot(g.mul(a, x))), scalar`3 * sqrt(${x})`],
    [solve((r) => g.sumOver(rows, ([a]) => scalar`${a} * ${r}^2 - ${x} * ${y}`)), scalar`sqrt(0.4 * ${x} * ${y})`],
    [solve((r) => g.sub(squareRoot(g.mul(r, y)), x)), scalar`${x}^2 / ${y}`],
    [g.ofEigenvalues(C, (...d) => g.pow(squareRoot(g.mul(...d)), 2)), g.det(C)],
    [solve((r) => g.tr(g.log(g.mul(r, C)))), scalar`1 / cbrt(det(${C}))`],
    [g.sumOver(rows, ([a]) => g.tr(g.log(g.mul(a, C)))), scalar`log(64 * det(${C})^2)`],
    [g.tensorFunction(C, (d) => g.sumOver(rows, ([a]) => g.pow(d, a))).at(0, 1), scalar`(${C} + ${C}^4).xy`],
  ];
  pairs.forEach(([nested, plain], i) =>
    assertClose(withDerivatives(nested)(1.2, 0.3), withDerivatives(plain)(1.2, 0.3), 1e-11, `case ${i}`)
  );
});

Deno.test("a piecewise polynomial finds its piece among thousands, with an exact slope", () => {
  for (const count of [1, 2, 3, 4, 5, 3000]) {
    const breaks = Array.from({ length: count + 1 }, (_, i) => i * i);
    const coefficients = breaks.slice(1).map((_, i) => [i, 2, i % 3]);
    const curve = g.piecewise(breaks, coefficients, x);
    const run = everyBackEnd([curve, ...g.derivatives(curve, [x])], [x]);
    for (const at of [-3, 0, 0.5, 1, 4, 8.9, 16, 1e6, 1e8]) {
      const i = Math.min(count - 1, Math.floor(Math.sqrt(Math.max(at, 0))));
      const offset = at - i * i;
      assertClose(run(at), [i + 2 * offset + (i % 3) * offset ** 2, 2 + 2 * (i % 3) * offset], 1e-15);
      assertEquals(g.constantValue(g.piecewise(breaks, coefficients, at)), run(at)[0]);
    }
  }
  assertThrows(() => g.piecewise([0, 2, 1], [[1], [2]], x), InputError, "break 3");
  const read = everyBackEnd([g.lookup(Float64Array.of(5, 6, 7), x)], [x]);
  assertEquals([-4, 1.9, 1e30, NaN].flatMap((index) => read(index)), [5, 6, 7, 5]);
});

Deno.test("opaque functions run on every back end, with their own Jacobian or differences", () => {
  const f = ([a, b]) => [a * Math.sin(b), a * a];
  const jacobian = ([a, b], slopes) => slopes.set([Math.sin(b), a * Math.cos(b), 2 * a, 0]);
  const expected = differences((a, b) => f([a * b, b]), [1.5, 0.4]);
  for (const options of [{}, { jacobian }]) {
    const outputs = g.opaque([g.mul(x, y), y], 2, f, options);
    assertClose(everyBackEnd(g.jacobian(outputs, [x, y]).flat(), [x, y])(1.5, 0.4), expected, 1e-8);
  }
  const inSum = g.sumOver([[1], [2]], ([a]) => g.opaque([g.mul(a, x), y], 2, f, { jacobian })[0]);
  checkDerivatives(inSum, [x, y], [1.5, 0.4]);
  assertThrows(() => g.evaluate(g.opaque([1, 2], 3, f)), InputError, "must give 3 numbers");
});
