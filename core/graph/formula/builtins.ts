/** The operators, functions and constants of the formula language. Each checks the shapes it is given. */
import * as algebra from "../algebra.ts";
import * as functions from "../functions.ts";
import { constant, type Scalar } from "../node.ts";
import { UNARY_FUNCTIONS, type UnaryFunction } from "../operations.ts";
import { eigenvalues } from "../spectral.ts";
import { identity, type Value } from "../values.ts";

export interface Builtin {
  /** The number of arguments, or the least if `isVariadic`. */
  readonly arity: number;
  readonly isVariadic?: boolean;
  readonly apply: (...args: Value[]) => Value;
}

type Checked = (...args: never[]) => Value;

function table(arity: number, entries: Record<string, Checked>, isVariadic = false): [string, Builtin][] {
  return Object.entries(entries).map((
    [name, apply],
  ) => [name, { arity, isVariadic, apply: apply as Builtin["apply"] }]);
}

const { tr, det, detMinusOne, inv, cof, sym, skew, dev, transpose, norm, unit, dot, ddot, outer, cross } = algebra;
const { and, atan2, equal, less, lessOrEqual, max, min, not, or, pow, select } = functions;

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...table(1, Object.fromEntries(Object.keys(UNARY_FUNCTIONS).map((name) => [name, functions[name as UnaryFunction]]))),
  ...table(1, { tr, det, detMinusOne, inv, cof, sym, skew, dev, transpose, norm, unit, eigenvalues }),
  ...table(1, { ln: functions.log }),
  ...table(2, { dot, ddot, outer, cross, atan2, pow }),
  ...table(2, { min, max }, true),
  ...table(3, { if: select }),
]);

export const UNARY_OPERATORS: ReadonlyMap<string, Builtin> = new Map(table(1, {
  "-": algebra.neg,
  "+": algebra.add,
  "!": not,
  "'": transpose,
}));

export const BINARY_OPERATORS: ReadonlyMap<string, Builtin> = new Map(table(2, {
  "+": algebra.add,
  "-": algebra.sub,
  "*": algebra.mul,
  "/": algebra.div,
  "^": pow,
  "<": less,
  "<=": lessOrEqual,
  ">": (a: Scalar, b: Scalar) => less(b, a),
  ">=": (a: Scalar, b: Scalar) => lessOrEqual(b, a),
  "==": equal,
  "!=": (a: Scalar, b: Scalar) => not(equal(a, b)),
  "&&": and,
  "||": or,
}));

export const CONSTANTS: ReadonlyMap<string, Value> = new Map<string, Value>([["pi", constant(Math.PI)], [
  "I",
  identity,
]]);
