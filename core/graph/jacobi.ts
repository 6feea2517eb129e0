/** The eigenvalues and axes of a symmetric tensor, without derivatives (Golub and Van Loan 2013, 8.5). */
import { add, div, mul, sub } from "./algebra.ts";
import { iterate } from "./loops.ts";
import { constant, ONE, type Scalar, ZERO } from "./node.ts";
import { deferred } from "./rewrite.ts";
import { apply, choose, compare, opposite, reciprocal, total } from "./scalar.ts";
import { AXES, identity, Tensor } from "./values.ts";

/** The state is the diagonal, then the entry off it that lacks index 0, 1 and 2, then the axes by rows. */
const OFF_DIAGONAL = 3;
const FRAME = 6;
const MOST_SWEEPS = 12;

const sumOfSizes = (entries: readonly Scalar[]): Scalar => total(entries.map((entry) => apply("abs", entry)));

/** Turns about axis r until the entry between the other two vanishes. */
function rotate(state: readonly Scalar[], r: number, inverseSize: Scalar): Scalar[] {
  const [p, q] = [(r + 1) % 3, (r + 2) % 3];
  const entry = state[OFF_DIAGONAL + r];
  const gap = mul(sub(state[q], state[p]), inverseSize);
  const twice = mul(2, entry, inverseSize);
  const length = add(apply("abs", gap), 1e-150, apply("sqrt", add(mul(gap, gap), mul(twice, twice))));
  const tangent = div(choose(compare("less", gap, ZERO), mul(-1, twice), twice), length);
  const cosine = reciprocal(apply("sqrt", add(ONE, mul(tangent, tangent))));
  const sine = mul(tangent, cosine);
  const next = [...state];
  const turn = (i: number, j: number): void => {
    next[i] = sub(mul(cosine, state[i]), mul(sine, state[j]));
    next[j] = add(mul(sine, state[i]), mul(cosine, state[j]));
  };
  next[p] = sub(state[p], mul(tangent, entry));
  next[q] = add(state[q], mul(tangent, entry));
  next[OFF_DIAGONAL + r] = ZERO;
  turn(OFF_DIAGONAL + q, OFF_DIAGONAL + p);
  for (const i of AXES) turn(FRAME + 3 * i + p, FRAME + 3 * i + q);
  return next;
}

function diagonalize(entries: readonly Scalar[]): Scalar[] {
  const initial = [...entries, ...identity.components];
  const size = sumOfSizes(entries);
  const inverseSize = reciprocal(add(size, constant(1e-300)));
  const coupled = AXES.filter((r) => entries[OFF_DIAGONAL + r] !== ZERO);
  // A plane problem needs one rotation, and keeps its zeros.
  if (coupled.length <= 1) return coupled.length === 0 ? initial : rotate(initial, coupled[0], inverseSize);
  return iterate(initial, (state) => {
    const next = AXES.reduce((now, r) => rotate(now, r, inverseSize), state);
    const remainder = sumOfSizes(next.slice(OFF_DIAGONAL, FRAME));
    return { next, done: opposite(compare("less", mul(Number.EPSILON / 16, size), remainder)) };
  }, MOST_SWEEPS);
}

/** C = Q diag(d) Qᵀ, in no particular order. All uses of one tensor share the work. */
export function decompose(C: Tensor): { d: Scalar[]; Q: Tensor } {
  const entries = [C.at(0, 0), C.at(1, 1), C.at(2, 2), C.at(1, 2), C.at(0, 2), C.at(0, 1)];
  const state = deferred(entries, FRAME + 9, diagonalize);
  return { d: state.slice(0, OFF_DIAGONAL), Q: new Tensor(state.slice(FRAME)) };
}
