import { InputError } from "../errors.ts";
import { constant, derivatives, fromComponents, jacobian, type Scalar, symbol, symbolsOf } from "../graph/mod.ts";
import { entitiesOf, type GlobalReader, type Tie } from "./declarations.ts";
import type { Dependence } from "./dependence.ts";
import type { Field, FieldShape, FieldValue } from "./field.ts";
import { NodalFunction } from "./inputs.ts";

/** A field's value from its stored components, with zeros for the dimensions that the mesh lacks. */
export function fieldValue<S extends FieldShape>(field: Field<S>, components: readonly Scalar[]): FieldValue<S> {
  const padded = field.shape === "scalar" ? [components[0]] : [0, 1, 2].map((c) => components[c] ?? constant(0));
  return fromComponents(field.shape, padded) as FieldValue<S>;
}

/** The unknowns of one tie, with exact first and second derivatives with respect to their leaders. */
export class TiedValues implements Dependence {
  readonly dofs: Int32Array;
  readonly start: Int32Array;
  readonly leaders: Int32Array;
  readonly slopes: Float64Array;
  readonly transmits: boolean;
  readonly #entities: Int32Array;
  readonly #current: number[];
  readonly #past: number[];
  readonly #function: NodalFunction;
  readonly #second: Float64Array;

  constructor(tie: Tie, private readonly previous: Float64Array) {
    const now = new Map<number, Scalar>(), before = new Map<number, Scalar>();
    const read: GlobalReader = (field) => {
      if (field.location !== "global") {
        throw new InputError(`A tie cannot follow "${field.name}", which is not global.`);
      }
      const [value, previous] = [now, before].map((inputs) =>
        fieldValue(
          field,
          Array.from({ length: field.components }, (_, c) => {
            if (!inputs.has(field.dof(0, c))) inputs.set(field.dof(0, c), symbol(field.componentName(c)));
            return inputs.get(field.dof(0, c))!;
          }),
        )
      );
      return { value, previous };
    };
    const value = tie.value(read), used = new Set(symbolsOf([value]));
    const current = [...now].filter(([, input]) => used.has(input));
    const inputs = current.map(([, input]) => input);
    const first = derivatives(value, inputs);

    this.transmits = tie.transmits ?? true;
    this.#current = current.map(([dof]) => dof);
    this.#past = [...before.keys()];
    this.#entities = entitiesOf(tie);
    this.#function = new NodalFunction(tie.field.mesh, [value, ...first, ...jacobian(first, inputs).flat()], [
      ...inputs,
      ...before.values(),
    ]);
    const count = this.#entities.length, width = inputs.length;
    this.dofs = this.#entities.map((entity) => tie.field.dof(entity, tie.component));
    this.start = Int32Array.from({ length: count + 1 }, (_, k) => k * width);
    this.leaders = Int32Array.from({ length: count * width }, (_, entry) => this.#current[entry % width]);
    this.slopes = new Float64Array(count * width);
    this.#second = new Float64Array(count * width * width);
  }

  evaluate(values: Float64Array): Float64Array {
    const width = this.#current.length;
    this.#function.extra.set([
      ...this.#current.map((dof) => values[dof]),
      ...this.#past.map((dof) => this.previous[dof]),
    ]);
    return Float64Array.from(this.#entities, (entity, k) => {
      const outputs = this.#function.at(entity);
      for (let m = 0; m < width; m++) this.slopes[k * width + m] = outputs[1 + m];
      for (let m = 0; m < width * width; m++) this.#second[k * width * width + m] = outputs[1 + width + m];
      return outputs[0];
    });
  }

  curvature(residual: Float64Array, add: (row: number, column: number, value: number) => void): void {
    if (!this.transmits) return;
    const width = this.#current.length;
    for (let m = 0; m < width * width; m++) {
      let sum = 0;
      for (let k = 0; k < this.dofs.length; k++) sum += residual[this.dofs[k]] * this.#second[k * width * width + m];
      if (sum !== 0) add(this.#current[Math.floor(m / width)], this.#current[m % width], sum);
    }
  }
}
