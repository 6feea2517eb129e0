// Reads values that are held at nodes, in cells or at quadrature points, anywhere in the mesh.
import type { Field, Solution } from "../dofs/mod.ts";
import type { Shape } from "../graph/mod.ts";
import type { CellType, Mesh, Quadrature } from "../mesh/mod.ts";
import { extrapolation } from "./extrapolation.ts";
import type { IntegralTerm } from "./integral_term.ts";
import type { Samples } from "./term.ts";

export const WIDTHS: Readonly<Record<Shape, number>> = { scalar: 1, vector: 3, tensor: 9 };

type Held = (entity: number, component: number) => number;
type Weights = ArrayLike<number>;

/** Within a cell, every value is a weighted sum of the values held there. */
export abstract class Reader {
  readonly #atNodes = new Map<unknown, Weights[]>();
  readonly #means = new Map<unknown, Weights>();

  constructor(protected readonly mesh: Mesh, readonly width: number) {}

  abstract definedIn(cell: number): boolean;
  /** The same for all cells of one type that have the same weights. */
  protected abstract kind(cell: number): string;
  protected abstract weightsAt(cell: number, xi: ArrayLike<number>): Weights;
  protected abstract heldIn(cell: number): Held;

  protected meanWeights(cell: number): Weights {
    const all = this.mesh.typeOf(cell).quadrature().points.map((xi) => this.weightsAt(cell, xi));
    return Array.from(all[0], (_, k) => all.reduce((sum, weights) => sum + weights[k], 0) / all.length);
  }

  at(cell: number, xi: ArrayLike<number>): number[] {
    return this.#combine(cell, () => this.weightsAt(cell, xi));
  }

  cellMean(cell: number): number[] {
    return this.#combine(cell, () => this.#cached(this.#means, cell, () => this.meanWeights(cell)));
  }

  atNodes(): Float64Array {
    const { mesh, width } = this,
      sums = new Float64Array(mesh.nodeCount * width),
      counts = new Int32Array(mesh.nodeCount);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      if (!this.definedIn(cell)) continue;
      const all = this.#cached(
        this.#atNodes,
        cell,
        () => mesh.typeOf(cell).nodes.map((xi) => this.weightsAt(cell, xi)),
      );
      const held = this.heldIn(cell), nodes = mesh.nodesOf(cell);
      for (let k = 0; k < all[0].length; k++) {
        for (let c = 0; c < width; c++) {
          const value = held(k, c);
          for (let a = 0; a < nodes.length; a++) sums[nodes[a] * width + c] += all[a][k] * value;
        }
      }
      for (const node of nodes) counts[node]++;
    }
    for (let k = 0; k < sums.length; k++) sums[k] /= counts[k / width | 0];
    return sums;
  }

  #cached<T>(cache: Map<unknown, T>, cell: number, create: () => T): T {
    const key = this.mesh.typeOf(cell).name + this.kind(cell);
    if (!cache.has(key)) cache.set(key, create());
    return cache.get(key)!;
  }

  #combine(cell: number, weightsOf: () => Weights): number[] {
    if (!this.definedIn(cell)) return new Array(this.width).fill(NaN);
    const weights = weightsOf(), held = this.heldIn(cell), sums: number[] = new Array(this.width).fill(0);
    for (let k = 0; k < weights.length; k++) for (let c = 0; c < this.width; c++) sums[c] += weights[k] * held(k, c);
    return sums;
  }
}

export class CellReader extends Reader {
  constructor(mesh: Mesh, width: number, private readonly held: Held, private readonly field?: Field) {
    super(mesh, width);
  }

  definedIn(cell: number): boolean {
    return this.field?.livesIn(cell) ?? true;
  }

  protected kind(): string {
    return "";
  }

  protected weightsAt(): Weights {
    return [1];
  }

  protected heldIn(cell: number): Held {
    return (_, component) => this.held(cell, component);
  }
}

export class NodalReader extends Reader {
  /** Nodes that lack `field` get `elsewhere`, or else the value interpolated from a cell's corners. */
  constructor(
    mesh: Mesh,
    width: number,
    private readonly held: Held,
    private readonly field?: Field,
    private readonly elsewhere?: number,
  ) {
    super(mesh, width);
  }

  definedIn(cell: number): boolean {
    return this.field?.livesIn(cell) ?? true;
  }

  override atNodes(): Float64Array {
    const { mesh, width, field, elsewhere } = this, complete = !field?.present.includes(0);
    const values = complete || elsewhere !== undefined
      ? new Float64Array(mesh.nodeCount * width).fill(elsewhere ?? 0)
      : super.atNodes();
    for (let node = 0; node < mesh.nodeCount; node++) {
      if (complete || field!.present[node]) {
        for (let c = 0; c < width; c++) values[node * width + c] = this.held(node, c);
      }
    }
    return values;
  }

  protected kind(cell: number): string {
    return this.#basis(cell).name;
  }

  protected weightsAt(cell: number, xi: ArrayLike<number>): Weights {
    return this.#basis(cell).shape(xi).values;
  }

  protected heldIn(cell: number): Held {
    const nodes = this.mesh.nodesOf(cell);
    return (a, component) => this.held(nodes[a], component);
  }

  #basis(cell: number): CellType {
    return this.field?.basisIn(cell) ?? this.mesh.typeOf(cell);
  }
}

/** A field's part of one of the solution's vectors. */
export function fieldReader(field: Field, values: Float64Array, elsewhere?: number): Reader {
  const held: Held = (entity, component) =>
    component < field.components ? values[field.dof(field.location === "global" ? 0 : entity, component)] : 0;
  if (field.location === "node") return new NodalReader(field.mesh, WIDTHS[field.shape], held, field, elsewhere);
  return new CellReader(field.mesh, WIDTHS[field.shape], held, field);
}

interface Holder {
  readonly term: IntegralTerm;
  readonly batch: number;
  readonly rule: Quadrature;
  extrapolate?(xi: ArrayLike<number>): number[];
  samples?: Samples;
  revision?: number;
}

/** An output of terms on cells. Where several give it in one cell, the last holds. */
export class PointReader extends Reader {
  readonly #holders: Holder[] = [];
  readonly #holderOf: Int32Array;
  readonly #itemOf: Int32Array;

  constructor(
    mesh: Mesh,
    private readonly name: string,
    width: number,
    terms: readonly IntegralTerm[],
    private readonly solution: Solution,
  ) {
    super(mesh, width);
    this.#holderOf = new Int32Array(mesh.cellCount).fill(-1);
    this.#itemOf = new Int32Array(mesh.cellCount);
    for (const term of terms) {
      [...term.parts.values()].forEach(({ cells, rule }, batch) => {
        const holder = this.#holders.push({ term, batch, rule }) - 1;
        cells.forEach((cell, item) => (this.#holderOf[cell] = holder, this.#itemOf[cell] = item));
      });
    }
  }

  definedIn(cell: number): boolean {
    return this.#holderOf[cell] >= 0;
  }

  protected kind(cell: number): string {
    return String(this.#holderOf[cell]);
  }

  protected override meanWeights(cell: number): Weights {
    const { weights } = this.#holders[this.#holderOf[cell]].rule;
    return weights.map(() => 1 / weights.length);
  }

  protected weightsAt(cell: number, xi: ArrayLike<number>): Weights {
    const holder = this.#holders[this.#holderOf[cell]];
    return (holder.extrapolate ??= extrapolation(this.mesh.typeOf(cell), holder.rule))(xi);
  }

  protected heldIn(cell: number): Held {
    const holder = this.#holders[this.#holderOf[cell]], item = this.#itemOf[cell];
    if (holder.revision !== this.solution.revision) holder.samples = holder.term.sample(this.name)[holder.batch];
    holder.revision = this.solution.revision;
    const { value } = holder.samples!;
    return (q, component) => value(item, q, component);
  }
}
