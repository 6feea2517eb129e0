import { InputError } from "../errors.ts";
import { constant, Scalar, type ScalarLike } from "./node.ts";

/** Always three components. Plane problems pass zeros, which fold away. */
export class Vector {
  readonly components: readonly Scalar[];

  constructor(readonly x: Scalar, readonly y: Scalar, readonly z: Scalar) {
    this.components = [x, y, z];
  }

  at(i: number): Scalar {
    return this.components[checkedIndex(i)];
  }
}

/** Always 3 by 3, stored by rows. */
export class Tensor {
  constructor(readonly components: readonly Scalar[]) {}

  at(i: number, j: number): Scalar {
    return this.components[3 * checkedIndex(i) + checkedIndex(j)];
  }

  row(i: number): Vector {
    return new Vector(this.at(i, 0), this.at(i, 1), this.at(i, 2));
  }

  column(j: number): Vector {
    return new Vector(this.at(0, j), this.at(1, j), this.at(2, j));
  }
}

export type Value = Scalar | Vector | Tensor;
export type ValueLike = Value | number;
export type Shape = "scalar" | "vector" | "tensor";
/** The value that stands for `T`: a number becomes a Scalar. */
export type Traced<T extends ValueLike> = T extends Tensor ? Tensor : T extends Vector ? Vector : Scalar;
export type ValueOfShape<S extends Shape> = { scalar: Scalar; vector: Vector; tensor: Tensor }[S];

export const AXES = [0, 1, 2] as const;
const SIZES = { scalar: 1, vector: 3, tensor: 9 };

function checkedIndex(i: number): number {
  if (i === 0 || i === 1 || i === 2) return i;
  throw new InputError(`A component's index is 0, 1 or 2, not ${i}.`);
}

export function isValue(value: unknown): value is Value {
  return value instanceof Scalar || value instanceof Vector || value instanceof Tensor;
}

export function shapeOf(value: ValueLike): Shape {
  if (value instanceof Scalar || typeof value === "number") return "scalar";
  if (value instanceof Vector) return "vector";
  if (value instanceof Tensor) return "tensor";
  const found = typeof value === "string" ? `the text ${JSON.stringify(value)}` : String(value).slice(0, 40);
  throw new InputError(`Expected a scalar, a vector or a tensor, but got ${found}.`, {
    hint: "JavaScript's + - * / do not work on traced values: use add, sub, mul, div or math`...`.",
  });
}

export function toValue<T extends ValueLike>(value: T): Traced<T> {
  shapeOf(value);
  return (typeof value === "number" ? constant(value) : value) as Traced<T>;
}

/** Checks the shape of what `user`, a function's name, was given. */
export function expectShape<S extends Shape>(shape: S, value: ValueLike, user: string): ValueOfShape<S> {
  if (shapeOf(value) !== shape) throw new InputError(`${user} needs a ${shape}, but got a ${shapeOf(value)}.`);
  return toValue(value) as ValueOfShape<S>;
}

export function toScalar(value: ValueLike, user = "This"): Scalar {
  return value instanceof Scalar ? value : expectShape("scalar", value, user);
}

export function vector(x: ScalarLike, y: ScalarLike, z: ScalarLike): Vector {
  const user = "A vector's component";
  return new Vector(toScalar(x, user), toScalar(y, user), toScalar(z, user));
}

export function tensor(rows: readonly (readonly ScalarLike[] | Vector)[]): Tensor {
  const lists = rows.map((row) => row instanceof Vector ? row.components : row);
  if (lists.length !== 3 || lists.some((row) => row.length !== 3)) {
    throw new InputError("A tensor has 3 rows of 3 components.");
  }
  return tensorOf((i, j) => lists[i][j]);
}

export function tensorOf(entry: (i: number, j: number) => ScalarLike): Tensor {
  const components: Scalar[] = [];
  for (const i of AXES) for (const j of AXES) components.push(toScalar(entry(i, j), "A tensor's component"));
  return new Tensor(components);
}

/** Asks only for entries with i <= j, and mirrors them. */
export function symmetricTensorOf(entry: (i: number, j: number) => ScalarLike): Tensor {
  const upper = tensorOf((i, j) => i <= j ? entry(i, j) : 0);
  return tensorOf((i, j) => upper.at(Math.min(i, j), Math.max(i, j)));
}

export const identity: Tensor = tensorOf((i, j) => Number(i === j));
export const zeroTensor: Tensor = tensorOf(() => 0);
export const zeroVector: Vector = vector(0, 0, 0);

export function componentsOf(value: ValueLike): Scalar[] {
  const traced = toValue(value);
  return traced instanceof Scalar ? [traced] : [...traced.components];
}

export function fromComponents<S extends Shape>(shape: S, scalars: readonly ScalarLike[]): ValueOfShape<S> {
  if (scalars.length !== SIZES[shape]) {
    throw new InputError(`A ${shape} has ${SIZES[shape]} components, not ${scalars.length}.`);
  }
  const parts = scalars.map((scalar) => toScalar(scalar, "A component"));
  if (shape === "tensor") return new Tensor(parts) as ValueOfShape<S>;
  return (shape === "vector" ? new Vector(parts[0], parts[1], parts[2]) : parts[0]) as ValueOfShape<S>;
}

export function mapComponents<T extends ValueLike>(
  value: T,
  change: (component: Scalar, index: number) => ScalarLike,
): Traced<T> {
  return fromComponents(shapeOf(value), componentsOf(value).map((part, i) => change(part, i))) as Traced<T>;
}
