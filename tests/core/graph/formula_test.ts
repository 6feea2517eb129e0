import { assert, assertEquals, assertStrictEquals, assertStringIncludes, assertThrows } from "@std/assert";
import * as g from "../../../core/graph/mod.ts";
import { assertClose, randomNumbers } from "./support.ts";

const scope = {
  a: 2,
  b: 3,
  mu: 5,
  F: g.tensor([[1, 2, 0], [0, 1, 0], [0, 0, 3]]),
  v: g.vector(1, 2, 3),
  ramp: (t) => g.mul(10, t),
};
const run = (text, names = scope) => g.evaluate(g.parseFormula(text).evaluate(names));

Deno.test("operators bind as on paper", () => {
  const cases = {
    "-a^2": -4,
    "(-a)^2": 4,
    "a^b^2": 512,
    "a**b": 8,
    "a^-1": 0.5,
    "a^-a^2": 1 / 16,
    "b * a^2": 12,
    "12 / a / b": 2,
    "a - b - 1": -2,
    "a - -b": 5,
    "1 + 1 < b && !(a == b) || 0": 1,
    "a >= b != 1": 1,
    ".5e1 + 1.": 6,
    "F'.yx + (F' * F).yy": 7,
    "-F.xy^2": -4,
    "(F * v).x + [a, b, 7].z": 12,
    "det([[a, 0, 0], [0, b, 0], v])": 18,
    "tr(F^2 + I) + cos(pi)": 13,
    "if(a > b, 1, max(a, b, 4))": 4,
    "ramp(a)": 20,
  };
  for (const [text, expected] of Object.entries(cases)) assertEquals(run(text), [expected], text);
});

Deno.test("random formulas with the fewest brackets keep their meaning", () => {
  const random = randomNumbers(5);
  const operators = [["+", 1, (a, b) => a + b], ["-", 1, (a, b) => a - b], ["*", 2, (a, b) => a * b], [
    "/",
    2,
    (a, b) => a / b,
  ], ["^", 4, Math.pow]];
  const bracket = (part, least) => part.level < least ? `(${part.text})` : part.text;
  function build(depth) {
    if (depth === 0 || random() < 0.15) {
      const value = 0.5 + random();
      return { text: `${value}`, level: 5, value };
    }
    const left = build(depth - 1);
    if (random() < 0.2) return { text: `-${bracket(left, 3)}`, level: 3, value: -left.value };
    const right = build(depth - 1);
    const [sign, level, apply] = operators[Math.floor(random() * operators.length)];
    const [leftLeast, rightLeast] = sign === "^" ? [5, 3] : [level, level + 1];
    return {
      text: `${bracket(left, leftLeast)} ${sign} ${bracket(right, rightLeast)}`,
      level,
      value: apply(left.value, right.value),
    };
  }
  for (let i = 0; i < 500; i++) {
    const { text, value } = build(4);
    if (Number.isFinite(value)) assertClose(run(text), [value], 0, text);
  }
});

Deno.test("lines are named, commented and continued", () => {
  const cases = {
    "c = a + b; c * c;": 25,
    "# note; x = 1\r\nc = a # more\r\n\r\nd = c * b\r\nd": 6,
    "c = a +\n  b\nc": 5,
    "c = a\n  + b\n  * 2\nc": 8,
    "c = max(a,\n b\n - 2)\n-c\n- 1": -3,
    "a = a + 1\nW = a^2": 9,
    "μ = 4\nμ\u00a0* a": 8,
  };
  for (const [text, expected] of Object.entries(cases)) assertEquals(run(text), [expected], text);
  assertEquals(g.parseFormula("c = k * pi; k = ramp(t); log(c * k) * I").names, ["k", "t", "ramp"]);
  assertStrictEquals(g.parseFormula("a + 1"), g.parseFormula("a + 1"));
});

Deno.test("a scope is a record, a map or a lookup, and is read only on demand", () => {
  const lazy = {
    a: () => 2,
    get b() {
      return 3;
    },
    get unused() {
      throw new Error("read");
    },
  };
  for (const names of [lazy, new Map([["a", 2], ["b", 3]]), (name) => scope[name]]) {
    assertEquals(run("a * b", names), [6]);
  }
  assertEquals(run("I", { I: 4 }), [4]);
});

Deno.test("errors give the line, the column and a suggestion", () => {
  const cases = [
    ["a * nu", 1, 5, 'Did you mean "mu"'],
    ["c = 1\n  c + sqr(a)", 2, 7, 'Did you mean "sqrt"'],
    ["constructor", 1, 1, "Unknown name"],
    ["toString(1)", 1, 1, "Unknown function"],
    ["F.constructor", 1, 3, "no component"],
    ["a * b + F", 1, 7, "a scalar and a tensor"],
    ["a / F", 1, 3, "inv(A)"],
    ["1 + tr(v)", 1, 5, "tr needs a tensor"],
    ["log(a, b)", 1, 1, "takes 1 argument"],
    ["ramp + 1", 1, 1, "is a function"],
    ["a (b + 1)", 1, 1, "product with *"],
    ["2a", 1, 2, "product with *"],
    ["a b", 1, 3, "product with *"],
    ["[1 -2 3]", 1, 7, 'Expected ","'],
    ["[1, 2]", 1, 1, "3 scalars"],
    ["(a + b", 1, 7, 'Expected ")"'],
    ["a +", 1, 4, "Expected a value"],
    ["a % b", 1, 3, "no operator %"],
    ["a > 1 ? 1 : 0", 1, 7, "if(condition"],
    ["0 < a < 1", 1, 7, "cannot be chained"],
    ["log(F)", 1, 1, "symmetric"],
    ["a\nb", 1, 1, "Only the last line"],
    ["W = a\n - b", 2, 2, '"W" unused'],
    ["c = 1; c = 2; c", 1, 8, "defined twice"],
    ["1e999", 1, 1, "not a finite number"],
    [" # nothing", 1, 1, "empty"],
    ["(".repeat(5000), 1, 101, "nests more than"],
    ["F" + "'".repeat(5000), 1, 102, "nests more than"],
    ["1+".repeat(30_000), 1, 50_001, "at most 50000"],
  ];
  for (const [text, line, column, part] of cases) {
    const error = assertThrows(() => run(text), g.FormulaError, part);
    assertEquals([error.line, error.column, error.text], [line, column, text], error.message);
  }
  assertEquals(run("1" + "+1".repeat(20_000)), [20_001]);
});

Deno.test("any text gives a value or a FormulaError", () => {
  const random = randomNumbers(9);
  const tokens = [
    ..."ab Fv12.e+-*/^()[],;\n'=<!&#?\"\\$é",
    "tr(",
    "if(",
    "log(",
    "ramp(",
    ".x",
    ".xy",
    "&&",
    "this",
    "null",
    "__proto__",
  ];
  let values = 0;
  for (let i = 0; i < 10_000; i++) {
    const text = Array.from({ length: 1 + random() * 8 }, () => tokens[Math.floor(random() * tokens.length)]).join("");
    try {
      run(text);
      values++;
    } catch (error) {
      assert(error instanceof g.FormulaError && error.offset >= 0 && error.offset <= text.length, `${text}: ${error}`);
    }
  }
  assert(values > 100);
});

Deno.test("templates interpolate values, and check the shape", () => {
  assertEquals(g.evaluate(g.math.vector`${2} * ${scope.F}' * ${scope.v}`), [2, 8, 18]);
  assertEquals(g.evaluate(g.math`${-2}^2 + ${scope.ramp}(${scope.v}.y)`), [24]);
  assertStringIncludes(assertThrows(() => g.math.scalar`inv(${scope.F})`, g.FormulaError).message, "gives a tensor");
  assertThrows(() => g.math`${1}${2}`, g.FormulaError, "Expected an operator");
  assertThrows(() => g.math`1 + ${undefined}`, g.FormulaError, "got undefined");
});
