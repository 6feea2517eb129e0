import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { InputError } from "../../../core/errors.ts";
import * as g from "../../../core/graph/mod.ts";
import { postOrder } from "../../../core/graph/node.ts";
import { assertClose, bind, checkDerivatives, differences, everyBackEnd, symbols } from "./support.ts";

const INDICES = [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]];
const AXES = [0, 1, 2];
const c = symbols(6);
const C = g.tensor([[c[0], c[3], c[5]], [c[3], c[1], c[4]], [c[5], c[4], c[2]]]);
const UNTURNED = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const TURNED = [[2, 3, 6], [3, -6, 2], [6, 2, -3]].map((row) => row.map((entry) => entry / 7));
const GENERAL = [1.3, 0.8, 1.1, 0.2, -0.1, 0.15];

const sum = (f) => f(0) + f(1) + f(2);
const compose = (Q, d) => INDICES.map(([i, j]) => sum((k) => Q[i][k] * d[k] * Q[j][k]));

/** The derivatives of the sum of w(eigenvalue), given w' and its divided difference in a form that cannot cancel. */
function closedForm(Q, d, { slope, difference }) {
  const directions = INDICES.map(([p, q]) => (i, j) => Q[p][i] * Q[q][j] + (p === q ? 0 : Q[q][i] * Q[p][j]));
  return {
    first: directions.map((A) => sum((i) => slope(d[i]) * A(i, i))),
    second: directions.flatMap((A) =>
      directions.map((B) => sum((i) => sum((j) => difference(d[i], d[j]) * A(i, j) * B(i, j))))
    ),
  };
}

function ogden(n) {
  const exponent = g.uniform("n", n);
  return {
    energies: [g.math`tr(${C}^${exponent})`, g.ofEigenvalues(C, (...d) => g.add(...d.map((x) => g.pow(x, exponent))))],
    slope: (x) => n * x ** (n - 1),
    difference: (a, b) =>
      n * a ** (n - 2) * (a === b ? n - 1 : Math.expm1((n - 1) * Math.log1p((b - a) / a)) / ((b - a) / a)),
  };
}

const hencky = {
  energies: [
    g.math`E = log(${C}); ddot(E, E)`,
    g.ofEigenvalues(C, (...d) => g.add(...d.map((x) => g.pow(g.log(x), 2)))),
  ],
  slope: (x) => 2 * Math.log(x) / x,
  difference: (a, b) => 2 * ((a === b ? 1 : Math.log1p((b - a) / a) / ((b - a) / a)) - Math.log(a)) / (a * b),
};

const exponential = {
  energies: [g.math`tr(exp(${C}))`, g.ofEigenvalues(C, (...d) => g.add(...d.map(g.exp)))],
  slope: Math.exp,
  difference: (a, b) => Math.exp(a) * (a === b ? 1 : Math.expm1(b - a) / (b - a)),
};

const GAPS = [0, ...Array.from({ length: 53 }, (_, k) => 10 ** (-14 + k / 4))];
const around = (base) =>
  GAPS.flatMap((gap) => [[base, base + gap, 1.7], [base + gap, base, base], [base, base + gap, base - 0.6 * gap]]);

for (
  const [name, law, spectra] of [
    ["Ogden, exponent 1.3", ogden(0.65), around(1)],
    ["Ogden, exponent -2", ogden(-1), around(0.8)],
    ["Ogden, exponent 18", ogden(9), around(1.2)],
    ["Hencky", hencky, around(1)],
    ["exp of a small tensor", exponential, around(0)],
  ]
) {
  Deno.test(`${name}: first and second derivatives match the closed form at every gap`, () => {
    for (const energy of law.energies) {
      const first = g.derivatives(energy, c);
      const outputs = [...first, ...g.jacobian(first, c).flat()];
      for (const run of [g.compileJs(outputs, c), g.compileSimd(outputs, c)]) {
        for (const [Q, d] of spectra.flatMap((d) => [[UNTURNED, d], [TURNED, d]])) {
          const results = new Float64Array(42);
          run(compose(Q, d), results);
          const expected = closedForm(Q, d, law);
          assertClose(results.slice(0, 6), expected.first, 1e-13, `first at ${d}`, 1);
          assertClose(results.slice(6), expected.second, 1e-9, `second at ${d}`);
        }
      }
    }
  });
}

function assertSquaresToC(U) {
  const first = g.jacobian(g.sub(g.mul(U, U), C).components, c).flat();
  const outputs = [...first, ...g.jacobian(first, c).flat()];
  const run = g.compileSimd(outputs, c);
  for (const d of around(1.4)) {
    const results = new Float64Array(outputs.length);
    run(compose(TURNED, d), results);
    assertClose(results, outputs.map(() => 0), 1e-9, `at ${d}`, 1);
  }
}

Deno.test("sqrt(C) squared has the derivatives of C, in every component and at every gap", () => {
  assertSquaresToC(g.sqrt(C));
});

Deno.test("so has a square root that a local solve finds, which has no third derivative", () => {
  assertSquaresToC(g.tensorFunction(C, (d) => g.solveLocal([1], ([r]) => [g.sub(g.mul(r, r), d)])[0]));
});

Deno.test("a function that depends on the order of the eigenvalues is refused", () => {
  assertThrows(() => g.ofEigenvalues(C, (a, b) => g.mul(a, b)), InputError, "order of the eigenvalues");
  assertThrows(() => g.withEigenvalues(C, (a, b, d) => [b, a, d]), InputError, "order of the eigenvalues");
  const largest = g.ofEigenvalues(C, g.max);
  assertClose(g.evaluate(largest, bind(c, compose(TURNED, [1, 3, 2]))), [3], 1e-15);
});

Deno.test("a coupled function of eigenvalues equals its form in invariants", () => {
  const secondOf = (W) => everyBackEnd(g.jacobian(g.derivatives(W, c), c).flat(), c, 1e-9);
  const spectral = secondOf(
    g.ofEigenvalues(C, (a, b, d) => g.math.scalar`(${a} + ${b} + ${d})^2 * log(${a} * ${b} * ${d})`),
  );
  const invariant = secondOf(g.math`tr(${C})^2 * log(det(${C}))`);
  for (const point of [GENERAL, compose(UNTURNED, [1, 1, 1]), compose(TURNED, [2, 0.7, 0.7])]) {
    assertClose(spectral(...point), invariant(...point), 1e-12);
  }
});

Deno.test("parameters inside a tensor function stay differentiable", () => {
  const n = g.symbol("n");
  checkDerivatives(g.pow(C, n).at(0, 1), [...c, n], [...compose(TURNED, [1.5, 0.9, 0.9]), 0.7]);
  checkDerivatives(g.ofEigenvalues(C, (...d) => g.add(...d.map((x) => g.pow(x, n)))), [...c, n], [...GENERAL, 0.7]);
});

Deno.test("withEigenvalues gives the cofactor tensor and its derivative, also at repeated values", () => {
  const { cofactor, volume } = g.withEigenvalues(C, (a, b, d) => ({
    cofactor: [g.mul(b, d), g.mul(a, d), g.mul(a, b)],
    volume: g.mul(a, b, d),
  }));
  const withSlopes = (values) => everyBackEnd([...values, ...g.jacobian(values, c).flat()], c, 1e-9);
  const [actual, expected] = [
    withSlopes([...cofactor.components, volume]),
    withSlopes([...g.cof(C).components, g.det(C)]),
  ];
  for (const point of [GENERAL, compose(UNTURNED, [1, 1, 1]), compose(TURNED, [2, 0.7, 0.7])]) {
    assertClose(actual(...point), expected(...point), 1e-12);
  }
});

Deno.test("eigenvalues are sorted at any scale, and differentiable where they differ", () => {
  const { components } = g.eigenvalues(C);
  const run = everyBackEnd(components, c);
  for (const scale of [1e-200, 1e-9, 1, 1e12, 1e200, 0]) {
    assertClose(run(...compose(TURNED, [-scale, 3 * scale, 2 * scale])), [3 * scale, 2 * scale, -scale], 1e-15);
  }
  assertClose(g.evaluate(g.jacobian(components, c).flat(), bind(c, GENERAL)), differences(run, GENERAL), 1e-8);
});

Deno.test("polar recovers a rotation and a stretch", () => {
  const F = g.mul(g.tensor(TURNED), C);
  const { R, U, V } = g.polar(F);
  const at = (value) => g.evaluate(value, bind(c, GENERAL));
  assertClose(at(R), TURNED.flat(), 1e-14);
  assertClose(at(U), at(C), 1e-14);
  assertClose(at(g.mul(V, R)), at(F), 1e-14);
});

Deno.test("a derivative beyond the exact order is refused, not wrong", () => {
  const slope = (y) => g.derivatives(y, c)[0];
  assertThrows(() => g.compileJs([slope(slope(slope(g.tr(g.log(C)))))], c), InputError, "a third was needed");
  assertThrows(() => g.compileJs([slope(slope(g.eigenvalues(C).x))], c), InputError, "ofEigenvalues");
});

Deno.test("uses of one tensor share a decomposition, and a plane one needs no loop", () => {
  const loopsIn = (scalars) => postOrder(g.lower(scalars)).filter((node) => node.op === "iterate").length;
  assertEquals(loopsIn([g.tr(g.log(C)), g.tr(g.sqrt(C)), g.eigenvalues(C).x]), 1);
  const plane = g.tensor([[c[0], c[3], 0], [c[3], c[1], 0], [0, 0, c[2]]]);
  const S = g.gradient((X) => g.tr(g.log(X)), plane, { symmetric: true });
  assertEquals(loopsIn(S.components), 0);
  assertEquals(g.constantValue(g.lower([S.at(0, 2)])[0]), 0);
  assertClose(g.evaluate(S, bind(c, GENERAL)), g.evaluate(g.inv(plane), bind(c, GENERAL)), 1e-14);
});

Deno.test("the log of a tensor that is not symmetric is NaN, with a reason", () => {
  const F = g.tensorOf((i, j) => i < j ? c[0] : Number(i === j));
  assertStringIncludes(g.explainFailure([g.tr(g.log(F))], bind(c, GENERAL)), "needs a symmetric tensor");
  assert(AXES.every((i) => g.evaluate(g.log(F).at(i, i), bind(c, [0]))[0] === 0));
});
