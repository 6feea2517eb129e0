import { InputError } from "../errors.ts";
import {
  bindMeshData,
  type Cliques,
  describeCell,
  type Field,
  type FieldShape,
  type FieldValue,
  fieldValue,
  formatPoint,
  type Group,
  position,
  type Source,
} from "../dofs/mod.ts";
import { constant, type Scalar, symbol, type ValueLike, type Vector, vector } from "../graph/mod.ts";
import type { Mesh } from "../mesh/mod.ts";
import { Batch, entitiesOf, type Items } from "./batch.ts";
import { Layout, UNIT_BASIS } from "./layout.ts";
import { Term } from "./term.ts";
import { type Channel, Site, type Trace } from "./trace.ts";

/** Items, one after the other. Each has as many nodes, cells and numbers as the term declared. */
export interface ItemList {
  readonly count: number;
  readonly nodes?: ArrayLike<number>;
  readonly cells?: ArrayLike<number>;
  readonly data?: ArrayLike<number>;
}

export interface ItemOptions {
  readonly name: string;
  /** How many nodes, cells and numbers each item has. With none, there is one item, for global fields. */
  readonly nodes?: number;
  readonly cells?: number;
  readonly data?: number;
  readonly items?: ItemList;
  /** Items that may soon be set. The matrix keeps room for them, so that it need not be ordered again. */
  nearby?(): ItemList;
  /** One item's residual: a scalar that is linear in the test functions. It is called once. */
  form(item: Item): Scalar | void;
}

/** A field at one node or cell of an item. See `FieldAtPoint`. Where the field does not live, it is zero. */
export type FieldAtItem<S extends FieldShape> = Readonly<Record<Source | "test", FieldValue<S>>>;

/** An input, and the number that each item gives it. */
type Datum = readonly [input: Scalar, read: (list: ItemList, item: number) => number];

/** A tuple of nodes and cells whose unknowns a form reads directly. `position` and mesh data are those of its first. */
export class Item extends Site {
  constructor(
    trace: Trace,
    private readonly options: ItemOptions,
    private readonly positions: readonly Vector[],
    readonly data: readonly Scalar[],
  ) {
    super(trace);
  }

  /** The reference position of the item's `index`th node. */
  position(index = 0): Vector {
    return this.positions[this.#checked("nodes", index)];
  }

  /** A field at the item's `index`th node, or in its `index`th cell, or a global field. */
  field<S extends FieldShape>(field: Field<S>, index = 0): FieldAtItem<S> {
    const slot = field.location === "global" ? 0 : this.#checked(field.location === "node" ? "nodes" : "cells", index);
    const channels = Array.from({ length: field.components }, (_, c) => this.trace.channel(field, c, slot, 1));
    const sources = Object.keys(channels[0].inputs) as (Source | "test")[];
    const entries = sources.map((
      source,
    ) => [source, fieldValue(field, channels.map(({ inputs }) => inputs[source][0]))]);
    return Object.fromEntries(entries);
  }

  #checked(what: "nodes" | "cells", index: number): number {
    const count = this.options[what] ?? 0;
    if (index >= 0 && index < count) return index;
    throw new InputError(`The items of "${this.options.name}" have ${count} ${what}, so none has the index ${index}.`);
  }
}

/** A sum over items that a plugin lists, and may list anew between iterations: nodes, neighbours, facing points. */
export class ItemTerm extends Term {
  #list: ItemList;
  #layout?: Layout;
  readonly #data: Datum[] = [];

  constructor(private readonly mesh: Mesh, private readonly options: ItemOptions, group: Group) {
    super(options.name, group);
    this.#list = options.items ?? { count: options.nodes || options.cells || options.data ? 0 : 1 };
  }

  /** Replaces the items. States start again, so history that must outlive a list belongs in `Model.store`. */
  setItems(list: ItemList): void {
    this.#list = list;
    if (!this.isBound) return;
    for (const batch of this.batches) batch.dispose();
    this.batches = this.#pack();
    this.initialize();
  }

  /** The components of an output, item after item. */
  values(name: string): Float64Array {
    const [samples] = this.sample(name), width = this.outputs.find((output) => output.name === name)!.components.length;
    return Float64Array.from(
      { length: this.#list.count * width },
      (_, k) => samples.value(Math.floor(k / width), 0, k % width),
    );
  }

  override cliques(): Cliques[] {
    const nearby = this.options.nearby?.(), layout = this.#layout!;
    const reserved = nearby ? [{ entities: entitiesOf(layout, this.#items(nearby)), width: layout.slots.length }] : [];
    return [...super.cliques(), ...reserved];
  }

  protected runForm(trace: Trace): ValueLike | void {
    const { mesh, options: { nodes = 0, data = 0 } } = this;
    const input = (name: string, read: Datum[1]): Scalar => this.#data[this.#data.push([symbol(name), read]) - 1][0];
    const positions = Array.from({ length: nodes }, (_, a) => {
      const [x, y, z] = [0, 1, 2].map((k) =>
        k < mesh.dimension
          ? input("position", (list, item) => mesh.coordinates[3 * list.nodes![item * nodes + a] + k])
          : 0
      );
      return vector(x, y, z);
    });
    const numbers = Array.from(
      { length: data },
      (_, k) => input("item data", (list, item) => list.data![item * data + k]),
    );
    return this.options.form(new Item(trace, this.options, positions, numbers));
  }

  protected createBatches(channels: readonly Channel[], used: ReadonlySet<Scalar>): Batch[] {
    const { mesh, options: { nodes = 0, cells = 0 } } = this;
    for (const input of used) {
      const axis = position.components.indexOf(input);
      const datum = axis < 0
        ? bindMeshData(mesh, input)
        : { location: "node", at: (node: number) => mesh.coordinates[3 * node + axis] };
      if (datum?.location === "node" && nodes > 0) {
        this.#data.push([input, (list, item) => datum.at(list.nodes![item * nodes])]);
      }
      if (datum?.location === "cell" && cells > 0) {
        this.#data.push([input, (list, item) => datum.at(list.cells![item * cells])]);
      }
    }
    this.#layout = new Layout(this.trace, {
      pointCount: 1,
      tableInputs: [],
      dataInputs: this.#data.map(([input]) => input),
      weight: constant(1),
      definitions: new Map(),
      basisOf: () => UNIT_BASIS,
    }, channels);
    return this.#pack();
  }

  #pack(): Batch[] {
    return this.#list.count === 0 ? [] : [new Batch(this.#layout!, this.#items(this.#list), [], this.workspace.heap)];
  }

  #items(list: ItemList): Items {
    const { mesh, options: { nodes = 0, cells = 0 } } = this;
    for (const part of ["nodes", "cells", "data"] as const) {
      const needed = list.count * (this.options[part] ?? 0), given = list[part]?.length ?? 0;
      if (given !== needed) {
        throw new RangeError(`${list.count} items of "${this.name}" need ${needed} ${part}, not ${given}.`);
      }
    }
    return {
      count: list.count,
      entity: (item, { field, index }) =>
        field.location === "node" ? list.nodes![item * nodes + index] : list.cells![item * cells + index],
      data: (item, into) => this.#data.forEach(([, read], k) => into[k] = read(list, item)),
      describe(item): string {
        if (nodes === 0) return cells > 0 ? describeCell(mesh, list.cells![item * cells]) : "the equation";
        const node = list.nodes![item * nodes];
        return `the part at node ${mesh.nodeId(node)} ${
          formatPoint(mesh.coordinates.subarray(3 * node, 3 * node + 3))
        }`;
      },
    };
  }
}
