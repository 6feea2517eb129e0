/** Builders of scalar nodes. They fold whatever is known while tracing. */
import { constant, freshConstant, intern, ONE, precedes, same, type Scalar, ZERO } from "./node.ts";
import { ARITHMETIC, type Arithmetic, describeOperation, type UnaryFunction } from "./operations.ts";

/** Why a folded constant is not finite. */
export const foldedFailures: WeakMap<Scalar, string> = new WeakMap();

const isConstant = (node: Scalar): boolean => node.op === "constant";
const numberIn = (node: Scalar): number => node.data as number;

function fold(op: Arithmetic, args: readonly Scalar[], failure?: string): Scalar {
  const numbers = args.map(numberIn);
  const value = ARITHMETIC[op](...numbers);
  if (Number.isFinite(value)) return constant(value);
  const node = freshConstant(value);
  const inherited = args.map((arg) => foldedFailures.get(arg)).find((cause) => cause);
  foldedFailures.set(node, inherited ?? failure ?? describeOperation(op, numbers));
  return node;
}

function build(op: Arithmetic, args: readonly Scalar[]): Scalar {
  return args.every(isConstant) ? fold(op, args) : intern(op, args);
}

function commutative(op: Arithmetic, a: Scalar, b: Scalar): Scalar {
  return build(op, precedes(b, a) ? [b, a] : [a, b]);
}

export function plus(a: Scalar, b: Scalar): Scalar {
  if (a === ZERO) return b;
  if (b === ZERO) return a;
  if (b.op === "neg") return minus(a, b.args[0]);
  if (a.op === "neg") return minus(b, a.args[0]);
  return a === b ? times(constant(2), a) : commutative("add", a, b);
}

export function minus(a: Scalar, b: Scalar): Scalar {
  if (b === ZERO) return a;
  if (a === ZERO) return negate(b);
  if (a === b && !isConstant(a)) return ZERO;
  if (b.op === "neg") return plus(a, b.args[0]);
  if (a.op === "neg") return negate(plus(a.args[0], b));
  return build("sub", [a, b]);
}

export function negate(a: Scalar): Scalar {
  if (a.op === "neg") return a.args[0];
  return isConstant(a) ? fold("neg", [a]) : intern("neg", [a]);
}

export function times(a: Scalar, b: Scalar): Scalar {
  if (a === ZERO || b === ZERO) return ZERO;
  if (a === ONE) return b;
  if (b === ONE) return a;
  if (a.op === "neg") return negate(times(a.args[0], b));
  if (b.op === "neg") return negate(times(a, b.args[0]));
  if (isConstant(b)) return isConstant(a) ? fold("mul", [a, b]) : times(b, a);
  if (isConstant(a)) {
    if (numberIn(a) < 0) return negate(times(negate(a), b));
    if (b.op === "mul" && isConstant(b.args[0])) return times(times(a, b.args[0]), b.args[1]);
  }
  return intern("mul", precedes(b, a) ? [b, a] : [a, b]);
}

/** A true division, so that `t / T` is exactly 1 at `T`. The SIMD emitter shares reciprocals. */
export function over(a: Scalar, b: Scalar): Scalar {
  if (isConstant(b)) {
    if (isConstant(a)) return fold("div", [a, b]);
    const size = Math.abs(numberIn(b));
    if (size > 1e-300 && size === 2 ** Math.round(Math.log2(size))) return times(a, reciprocal(b));
  }
  if (a === ZERO) return ZERO;
  if (a.op === "neg") return negate(over(a.args[0], b));
  if (b.op === "neg") return negate(over(a, b.args[0]));
  return intern("div", [a, b]);
}

export function reciprocal(a: Scalar): Scalar {
  return over(ONE, a);
}

const LARGEST_UNROLLED_POWER = 16;

/** `estimate`, if given, equals the power unless the base is near 0 or huge, and is cheaper. */
export function power(base: Scalar, exponent: Scalar, estimate?: Scalar): Scalar {
  if (isConstant(exponent)) {
    if (isConstant(base)) return fold("pow", [base, exponent]);
    const n = numberIn(exponent);
    if (n === 0) return ONE;
    if (Math.abs(n) <= LARGEST_UNROLLED_POWER) {
      if (n < 0 && Number.isInteger(2 * n)) return reciprocal(power(base, constant(-n)));
      if (n === 0.5) return apply("sqrt", base);
      if (Number.isInteger(n)) {
        const half = power(base, constant(n >> 1));
        return times(times(half, half), n % 2 ? base : ONE);
      }
      // Kept as one node: the product rule would make the derivative of x sqrt(x) NaN at 0.
      if (Number.isInteger(2 * n)) estimate = times(power(base, constant(n - 0.5)), apply("sqrt", base));
    }
  }
  if (base === ONE) return ONE;
  return intern("pow", estimate ? [base, exponent, estimate] : [base, exponent]);
}

export function apply(name: UnaryFunction, a: Scalar): Scalar {
  if (name === "abs" && (a.op === "neg" || a.op === "abs")) return apply(name, a.args[0]);
  return build(name, [a]);
}

export function angle(y: Scalar, x: Scalar): Scalar {
  return build("atan2", [y, x]);
}

/** At a tie the derivative is that of `a`. */
export function extreme(op: "min" | "max", a: Scalar, b: Scalar): Scalar {
  return a === b ? a : build(op, [a, b]);
}

export function compare(op: "less" | "lessOrEqual" | "equal", a: Scalar, b: Scalar): Scalar {
  if (op === "less" && a === b) return ZERO;
  return op === "equal" ? commutative(op, a, b) : build(op, [a, b]);
}

const CONDITIONS = new Set(["less", "lessOrEqual", "equal", "and", "or", "not"]);

export function isCondition(node: Scalar): boolean {
  return CONDITIONS.has(node.op);
}

/** Any number but 0 counts as true. */
function asCondition(a: Scalar): Scalar {
  return isCondition(a) || a === ZERO || a === ONE ? a : build("not", [compare("equal", a, ZERO)]);
}

export function opposite(a: Scalar): Scalar {
  a = asCondition(a);
  return a.op === "not" ? a.args[0] : build("not", [a]);
}

function areOpposite(a: Scalar, b: Scalar): boolean {
  return (a.op === "not" && a.args[0] === b) || (b.op === "not" && b.args[0] === a);
}

export function connect(op: "and" | "or", a: Scalar, b: Scalar): Scalar {
  a = asCondition(a);
  b = asCondition(b);
  const neutral = op === "and" ? ONE : ZERO;
  const decisive = op === "and" ? ZERO : ONE;
  if (a === neutral || a === b) return b;
  if (b === neutral) return a;
  if (a === decisive || b === decisive || areOpposite(a, b)) return decisive;
  const dual = op === "and" ? "or" : "and";
  if (a.op === dual && a.args.includes(b)) return b;
  if (b.op === dual && b.args.includes(a)) return a;
  return commutative(op, a, b);
}

export function choose(condition: Scalar, a: Scalar, b: Scalar): Scalar {
  condition = asCondition(condition);
  if (condition === ONE || same(a, b)) return a;
  if (condition === ZERO) return b;
  if (condition.op === "not") return choose(condition.args[0], b, a);
  if (a.op === "select" && a.args[0] === condition) return choose(condition, a.args[1], b);
  if (b.op === "select" && b.args[0] === condition) return choose(condition, a, b.args[2]);
  return intern("select", [condition, a, b]);
}

/** 1 where the condition holds, and NaN elsewhere. */
export function domainFactor(condition: Scalar, message: string): Scalar {
  condition = asCondition(condition);
  return isConstant(condition) ? fold("domain", [condition], message) : intern("domain", [condition], message);
}

export function frozen(a: Scalar): Scalar {
  return isConstant(a) || a.op === "freeze" ? a : intern("freeze", [a]);
}

export function varied(a: Scalar): Scalar {
  return isConstant(a) || a.op === "freeze" ? ZERO : intern("variation", [a]);
}

/**
 * Zero, with zero derivatives below `order`. A derivative of that order with respect to anything that moves
 * `inputs` keeps a poison factor, and lowering it raises `message`.
 */
export function neglected(inputs: readonly Scalar[], order: number, message: string): Scalar {
  // Unrelated weights, so that no direction of differentiation cancels.
  const blend = total(inputs.map((input, i) => times(constant(Math.exp(1 / (i + 2))), input)));
  return times(intern("poison", [], message), power(varied(blend), constant(order)));
}

export function total(terms: readonly Scalar[]): Scalar {
  return terms.reduce(plus, ZERO);
}

export function innerProduct(a: readonly Scalar[], b: readonly Scalar[]): Scalar {
  return total(a.map((entry, i) => times(entry, b[i])));
}

/** One result of a node that has several. */
export function pick(results: Scalar, index: number): Scalar {
  return intern("pick", [results], index);
}
