// The signatures of @std/assert, over node:assert/strict. See docs/architecture.md.
import strict from "node:assert/strict";

type ErrorClass<E extends Error> = abstract new (...args: never[]) => E;

export function assert(condition: unknown, message = "Expected a true value"): asserts condition {
  strict.ok(condition, message);
}

export function assertFalse(condition: unknown, message = "Expected a false value"): void {
  strict.ok(!condition, message);
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  if (message) strict.deepEqual(actual, expected, message);
  else strict.deepEqual(actual, expected);
}

export function assertNotEquals<T>(actual: T, expected: T, message = "Expected different values"): void {
  strict.notDeepEqual(actual, expected, message);
}

export function assertStrictEquals<T>(actual: T, expected: T, message = "Expected the same value"): void {
  strict.ok(Object.is(actual, expected), message);
}

function expect(holds: boolean, what: string, message?: string): void {
  strict.ok(holds, `Expected ${what}${message ? `: ${message}` : ""}`);
}

export function assertAlmostEquals(actual: number, expected: number, tolerance?: number, message?: string): void {
  const limit = tolerance ?? (Math.abs(expected) * 1e-7 || 1e-7);
  const close = Object.is(actual, expected) || Math.abs(actual - expected) <= limit;
  expect(close, `${actual} to be within ${limit} of ${expected}`, message);
}

export function assertLess<T>(actual: T, limit: T, message?: string): void {
  expect(actual < limit, `${actual} < ${limit}`, message);
}

export function assertLessOrEqual<T>(actual: T, limit: T, message?: string): void {
  expect(actual <= limit, `${actual} <= ${limit}`, message);
}

export function assertGreater<T>(actual: T, limit: T, message?: string): void {
  expect(actual > limit, `${actual} > ${limit}`, message);
}

export function assertStringIncludes(actual: string, part: string, message?: string): void {
  expect(actual.includes(part), `"${actual}" to contain "${part}"`, message);
}

export function assertMatch(actual: string, pattern: RegExp, message?: string): void {
  expect(pattern.test(actual), `"${actual}" to match ${pattern}`, message);
}

function checkError<E extends Error>(error: unknown, type?: ErrorClass<E>, includes?: string): E {
  if (type && !(error instanceof type)) throw error;
  if (includes) assertStringIncludes((error as Error).message, includes);
  return error as E;
}

export function assertThrows<E extends Error>(action: () => unknown, type?: ErrorClass<E>, includes?: string): E {
  try {
    action();
  } catch (error) {
    return checkError(error, type, includes);
  }
  strict.fail("Expected the function to throw");
}

export async function assertRejects<E extends Error>(
  action: () => PromiseLike<unknown>,
  type?: ErrorClass<E>,
  includes?: string,
): Promise<E> {
  try {
    await action();
  } catch (error) {
    return checkError(error, type, includes);
  }
  strict.fail("Expected the promise to be rejected");
}
