import { InputError } from "../errors.ts";
import { evaluate } from "./interpreter.ts";
import { postOrder, type Scalar } from "./node.ts";

const SAMPLE = [1.31, 0.83, 1.07];
/** With the identity, these two swaps generate every order. */
const SWAPS = [[1, 0, 2], [0, 2, 1]];

/**
 * Refuses a function that depends on the order of the eigenvalues, which is arbitrary. `outputs` is one scalar, or
 * three principal values. It is tried at one point, with made-up values for whatever else it reads.
 */
export function checkOrderIsIgnored(user: string, outputs: readonly Scalar[], eigenvalues: readonly Scalar[]): void {
  // A callback must not see made-up values.
  if (postOrder(outputs).some((node) => node.op === "opaque")) return;
  const inOrder = (order: readonly number[]): number[] =>
    evaluate(outputs, (input) => SAMPLE[order[eigenvalues.indexOf(input)]] ?? 0.2 + (input.hash % 101) / 500);
  const original = inOrder([0, 1, 2]);
  const tolerance = 1e-6 * Math.max(1, ...original.map(Math.abs));
  for (const swap of SWAPS) {
    if (inOrder(swap).some((value, i) => Math.abs(value - original[outputs.length === 1 ? 0 : swap[i]]) > tolerance)) {
      throw new InputError(`The function given to ${user} depends on the order of the eigenvalues.`, {
        hint: "They come in no particular order. Treat all three alike, and use max(a, b, c) for the largest.",
      });
    }
  }
}
