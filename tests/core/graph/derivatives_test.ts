import { assert, assertEquals, assertStrictEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { InputError } from "../../../core/errors.ts";
import * as g from "../../../core/graph/mod.ts";
import { assertClose, bind, everyBackEnd, symbols } from "./support.ts";

const [x, y] = symbols(2);
const f = symbols(9);
const F = g.fromComponents("tensor", f);
const at = (value) => g.evaluate(value, bind(f, [1.2, 0.3, -0.1, 0.2, 0.9, 0.4, 0, -0.3, 1.1]));
const { scalar } = g.math;

Deno.test("constants fold, and equal expressions are one node", () => {
  for (
    const same of [
      "x + 0",
      "1 * x",
      "--x",
      "x^1",
      "x / 1",
      "if(2 > 1, x, y)",
      "x + 0 * y",
      "x + (y - y)",
      "(x + x) / 2",
    ]
  ) {
    assertStrictEquals(g.parseFormula(same).evaluate({ x, y }), x, same);
  }
  const C = g.mul(g.transpose(F), F);
  for (const A of [C, g.inv(C), g.sym(F)]) {
    assert(A.components.every((entry, i) => entry === g.transpose(A).components[i]));
  }
  assertEquals(g.constantValue(g.jacobian([g.sin(x)], [x, y])[0][1]), 0);
  assertEquals(g.symbolsOf([g.sub(y, x), y]), [y, x]);
  assertEquals(g.evaluate(g.div(x, y), bind([x, y], [49, 49])), [1]);
});

Deno.test("tensor algebra gives known values", () => {
  const A = g.tensor([[2, 1, 0], [0, 3, 4], [5, 0, 1]]);
  const [a, b] = [g.vector(1, 2, 2), g.vector(0, 1, -1)];
  assertEquals(g.evaluate([g.det(A), g.tr(A), g.ddot(A, A), g.norm(a), g.dot(a, g.mul(A, b))]), [26, 6, 56, 3, -3]);
  assertEquals(g.evaluate(g.cof(A)), [3, 20, -15, -1, 2, 5, 4, -8, 6]);
  assertEquals(g.evaluate(g.cross(a, b)), [-4, 1, 1]);
  assertEquals(g.evaluate(g.mul(a, A)), [12, 7, 10]);
  assertEquals(g.evaluate(g.skew(A).row(0)), [0, 0.5, -2.5]);
  assertEquals(g.evaluate(g.dev(A).column(1)), [1, 1, 0]);
  assertClose(at(g.mul(g.pow(F, -2), F, F)), g.evaluate(g.identity), 1e-15);
  assertClose(at(g.detMinusOne(F)), at(g.sub(g.det(g.add(g.identity, F)), 1)), 1e-15);
  assertClose(g.evaluate(g.detMinusOne(g.mul(1e-14, g.identity))), [3e-14 + 3e-28], 1e-15);
});

Deno.test("shapes are checked while tracing", () => {
  assertThrows(() => g.add(F, x), InputError, "a tensor and a scalar");
  assertThrows(() => g.mul(F.row(0), F.row(1)), InputError, "dot(a, b)");
  assertThrows(() => g.det(x), InputError, "det needs a tensor");
  assertThrows(() => g.sin(x + 1), InputError, "do not work on traced values");
  assertThrows(() => g.mul(2, undefined), InputError, "got undefined");
  assertThrows(() => g.gradient((A) => A, F), InputError, "Only a scalar");
});

Deno.test("gradients are taken at expressions, and nest", () => {
  assertClose(at(g.gradient(g.det, F)), at(g.cof(F)), 1e-15);
  const C = g.mul(g.transpose(F), F);
  assertClose(at(g.gradient((A) => g.log(g.det(A)), C, { symmetric: true })), at(g.inv(C)), 1e-14);
  assertClose(at(g.gradient(g.norm, F.row(0))), at(g.unit(F.row(0))), 1e-15);
  assertEquals(g.constantValue(g.gradient((a) => g.gradient((b) => g.mul(a, g.pow(b, 3)), a), 2)), 36);
  const rate = g.directional([g.mul(x, x, y)], new Map([[x, y], [y, 2]]));
  assertEquals(g.evaluate(rate, bind([x, y], [3, 5])), [168]);
});

function allDerivatives(output, inputs) {
  const first = g.derivatives(output, inputs);
  const second = [...g.jacobian(first, inputs), ...first.map((slope) => g.derivatives(slope, inputs))];
  return everyBackEnd([...first, ...g.jacobian([output], inputs)[0], ...second.flat()], inputs);
}

Deno.test("a NaN in a branch that is not taken reaches no derivative", () => {
  const texts = [
    "if(x > 0, sqrt(x) * log(x), x^2)",
    "s = sqrt(x); if(x > 0, s, 0) + if(x > 1, s * s, 0) + x^2",
    "if(x < 0, if(x < -5, log(x), x^2), x^1.3)",
    "sqrt(max(x, 0)) + x^2",
    "max(if(x > 0, exp(sqrt(x)), 0), x^2)",
  ];
  for (const text of texts) {
    assertEquals(allDerivatives(g.parseFormula(text).evaluate({ x }), [x])(-1), [-2, -2, 2, 2], text);
  }
});

Deno.test("powers have their limits at zero", () => {
  const run = (n) => allDerivatives(g.pow(x, n), [x])(0);
  for (const [n, slope, curvature] of [[0, 0, 0], [1, 1, 0], [2, 0, 2], [2.5, 0, 0], [3, 0, 0]]) {
    for (const exponent of [n, g.uniform("n", n)]) assertEquals(run(exponent), [slope, slope, curvature, curvature]);
  }
  assertEquals(g.evaluate(g.derivatives(g.pow(x, y), [y]), bind([x, y], [0, 2])), [0]);
  assertEquals(allDerivatives(g.pow(x, g.uniform("n", 3)), [x])(-2), [12, 12, -12, -12]);
});

Deno.test("freeze keeps the value, and variation the derivative", () => {
  const outputs = [g.freeze(g.mul(x, x)), g.variation(g.mul(x, x))];
  assertEquals(g.evaluate([...outputs, ...g.jacobian(outputs, [x]).flat()], bind([x], [3])), [9, 0, 0, 6]);
});

Deno.test("failures are explained by the domain, or else by the operation and its column", () => {
  const explain = (output, ...point) => g.explainFailure([output], bind([x, y], point));
  const energy = g.parseFormula("a = 2 * x\nif(y > 0, sqrt(-y - 1), 0) + log(a)").evaluate({ x, y });
  assertEquals(explain(energy, 1, -1), undefined);
  assertStringIncludes(explain(energy, -0.15, -0.5), "log of -0.3 at line 2, column 30");
  assertStringIncludes(explain(g.derivatives(energy, [x])[0], 0, -1), "division by zero at line 2, column 30");
  const guarded = g.within(g.less(0, x), "the volume is negative", energy);
  assertEquals(explain(guarded, -1, -1), "the volume is negative");
  assert(allDerivatives(g.within(g.less(0, x), "", g.mul(x, x)), [x])(-1).every(Number.isNaN));
  assertEquals(explain(g.select(g.less(0, y), guarded, 1), -1, -1), undefined);
  assertStringIncludes(explain(g.sumOver([[1], [-3], [1]], ([a]) => scalar`sqrt(${a} + ${x})`), 1), "sqrt of -2");
  assertStringIncludes(explain(scalar`${x} + asin(2)`, 1), "asin of 2");
  assertEquals(explain(g.exp(x), NaN), "x0 is NaN");
});
