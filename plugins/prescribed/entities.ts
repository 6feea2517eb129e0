import { type Field, InputError, type NodeSelection } from "@stroma/sdk";

export type Nodes = Pick<NodeSelection, "name" | "nodes">;

/** The nodes or cells of `on` where `field` has unknowns. A global field has one, and needs no set. */
export function entitiesOn(field: Field, on: Nodes | undefined): Int32Array {
  if (field.location === "global") return Int32Array.of(0);
  if (!on) throw new InputError(`"on" is missing: it names the set where ${field.name} is held.`);
  const entities = field.location === "node" ? on.nodes : field.mesh.cells(on.name);
  const present = entities.filter((entity) => field.present[entity] === 1);
  if (present.length > 0) return present;
  throw new InputError(`The field ${field.name} has no unknowns on "${on.name}".`);
}
