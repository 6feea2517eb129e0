import { atPlace, InputError } from "../errors.ts";
import { constant } from "../graph/mod.ts";
import { entitiesOf, type Owned, type Prescription } from "./declarations.ts";
import { NodalFunction } from "./inputs.ts";

/** One prescription, from the time that its group is switched on. */
export class PrescribedValues {
  readonly dofs: Int32Array;
  readonly priority: number;
  readonly #entities: Int32Array;
  readonly #base: Float64Array;
  readonly #function: NodalFunction;

  constructor(readonly declared: Owned<Prescription>, current: Float64Array) {
    const { field, component, value, relative, group } = declared;
    this.priority = declared.priority ?? 0;
    this.#entities = entitiesOf(declared);
    this.dofs = this.#entities.map((entity) => field.dof(entity, component));
    this.#base = Float64Array.from(this.dofs, (dof) => relative ? current[dof] : 0);
    const outputs = [typeof value === "number" ? constant(value) : value];
    this.#function = atPlace(group.place, () => new NodalFunction(field.mesh, outputs));
    if (this.#function.varies && field.location !== "node") {
      throw new InputError(`The value of ${field.name} cannot depend on position.`, { place: group.place });
    }
  }

  /** The values at the published time, in the order of `dofs`. */
  values(): Float64Array {
    const everywhere = this.#function.varies ? undefined : this.#function.at(0)[0];
    return this.#base.map((base, k) => base + (everywhere ?? this.#function.at(this.#entities[k])[0]));
  }
}

const AGREEMENT = 1e-9;

/** Writes the values of prescriptions, sorted by falling priority, into `targets`. */
export function evaluateTargets(sorted: readonly PrescribedValues[], targets: Float64Array, time: number): void {
  const owners = new Int32Array(targets.length).fill(-1);
  const values = sorted.map((prescribed) => prescribed.values());
  const sizes = values.map((list) => list.reduce((size, value) => Math.max(size, Math.abs(value)), 0));
  sorted.forEach(({ dofs, priority, declared: { field, group } }, index) => {
    for (let k = 0; k < dofs.length; k++) {
      const dof = dofs[k], value = values[index][k], owner = owners[dof];
      if (!Number.isFinite(value)) {
        throw new InputError(`The value for ${field.describe(dof)} is ${value} at t = ${time}.`, {
          place: group.place,
        });
      }
      if (owner < 0) {
        owners[dof] = index;
        targets[dof] = value;
      } else if (
        sorted[owner].priority === priority &&
        Math.abs(value - targets[dof]) > AGREEMENT * (sizes[index] + sizes[owner])
      ) {
        throw new InputError(
          `At t = ${time}, "${group.name}" sets ${field.describe(dof)} to ${value}, ` +
            `but "${sorted[owner].declared.group.name}" sets it to ${targets[dof]}.`,
          { place: group.place, hint: "Give one of them a higher priority, or let their sets not overlap." },
        );
      }
    }
  });
}
