// Reads values that are held at nodes, in cells or at quadrature points, anywhere in the mesh.
import type { Field, Solution } from "../dofs/mod.ts";
import type { Shape } from "../graph/mod.ts";
import type { CellType, Mesh, Quadrature } from "../mesh/mod.ts";
import { extrapolation } from "./extrapolation.ts";
import type { IntegralTerm } from "./integral_term.ts";
import type { Samples } from "./term.ts";

export const WIDTHS: Readonly<Record<Shape, number>> = { scalar: 1, vector: 3, tensor: 9 };

type Weights = ArrayLike<number>;

/** The values that one cell holds: component c of the kth is `values[starts[k] + c * stride]`, for `components` c. */
interface Held {
  readonly values: ArrayLike<number>;
  readonly starts: ArrayLike<number>;
  readonly stride: number;
  readonly components: number;
}

/** Values by entity, `components` numbers each. */
export interface Table {
  readonly components: number;
  values(): ArrayLike<number>;
}

function addWeighted(
  { values, starts, stride, components }: Held,
  weights: Weights,
  sums: number[] | Float64Array,
  at: number,
): void {
  for (let c = 0; c < components; c++) {
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * values[starts[k] + c * stride];
    sums[at + c] += sum;
  }
}

/** Probes come back to the same places in cell after cell, so the weights of this many are kept. */
const MOST_PLACES = 64;

/** Weights for each type of cell and each kind of interpolation in it. */
class WeightCache<T> {
  readonly #byType = new Map<CellType, Map<unknown, T>>();

  get(type: CellType, kind: unknown, create: () => T): T {
    let byKind = this.#byType.get(type);
    if (!byKind) this.#byType.set(type, byKind = new Map());
    if (!byKind.has(kind)) byKind.set(kind, create());
    return byKind.get(kind)!;
  }
}

/** Within a cell, every value is a weighted sum of the values held there. */
export abstract class Reader {
  readonly #atNodes = new WeightCache<Weights[]>();
  readonly #atPlaces = new WeightCache<{ at: number[]; weights: Weights }[]>();
  readonly #means = new WeightCache<Weights>();

  constructor(protected readonly mesh: Mesh, readonly width: number) {}

  abstract definedIn(cell: number): boolean;
  /** The same for all cells of one type that have the same weights. */
  protected abstract kind(cell: number): unknown;
  protected abstract weightsAt(cell: number, xi: ArrayLike<number>): Weights;
  /** Valid until the next call. */
  protected abstract heldIn(cell: number): Held;

  protected meanWeights(cell: number): Weights {
    const all = this.mesh.typeOf(cell).quadrature().points.map((xi) => this.weightsAt(cell, xi));
    return Array.from(all[0], (_, k) => all.reduce((sum, weights) => sum + weights[k], 0) / all.length);
  }

  at(cell: number, xi: ArrayLike<number>): number[] {
    const isDefined = this.definedIn(cell), sums: number[] = new Array(this.width).fill(isDefined ? 0 : NaN);
    if (!isDefined) return sums;
    const known = this.#atPlaces.get(this.mesh.typeOf(cell), this.kind(cell), () => []);
    let place = known.find(({ at }) => at.every((x, k) => x === xi[k]));
    if (!place) {
      known.unshift(place = { at: Array.from(xi), weights: this.weightsAt(cell, xi) });
      known.length = Math.min(known.length, MOST_PLACES);
    }
    addWeighted(this.heldIn(cell), place.weights, sums, 0);
    return sums;
  }

  cellMeans(from: number, to: number): Float64Array {
    const { mesh, width } = this, means = new Float64Array((to - from) * width);
    for (let cell = from, at = 0; cell < to; cell++, at += width) {
      if (this.definedIn(cell)) {
        addWeighted(
          this.heldIn(cell),
          this.#means.get(mesh.typeOf(cell), this.kind(cell), () => this.meanWeights(cell)),
          means,
          at,
        );
      } else means.fill(NaN, at, at + width);
    }
    return means;
  }

  atNodes(): Float64Array {
    const { mesh, width } = this;
    const sums = new Float64Array(mesh.nodeCount * width), counts = new Int32Array(mesh.nodeCount);
    for (const { type, nodes, firstCell, count } of mesh.blocks) {
      for (let cell = firstCell; cell < firstCell + count; cell++) {
        if (!this.definedIn(cell)) continue;
        const all = this.#atNodes.get(type, this.kind(cell), () => type.nodes.map((xi) => this.weightsAt(cell, xi)));
        const held = this.heldIn(cell);
        for (let a = 0; a < all.length; a++) {
          const node = nodes[(cell - firstCell) * all.length + a];
          addWeighted(held, all[a], sums, node * width);
          counts[node]++;
        }
      }
    }
    for (let k = 0; k < sums.length; k++) sums[k] /= counts[k / width | 0];
    return sums;
  }
}

/** Reads one value in each cell, or with `isGlobal` the same value in all. */
export class CellReader extends Reader {
  constructor(
    mesh: Mesh,
    width: number,
    private readonly table: Table,
    private readonly isGlobal: boolean,
    private readonly field?: Field,
  ) {
    super(mesh, width);
  }

  definedIn(cell: number): boolean {
    return this.field?.livesIn(cell) ?? true;
  }

  protected kind(): unknown {
    return undefined;
  }

  protected weightsAt(): Weights {
    return [1];
  }

  protected heldIn(cell: number): Held {
    const { components, values } = this.table;
    return { values: values(), starts: [this.isGlobal ? 0 : cell * components], stride: 1, components };
  }
}

export class NodalReader extends Reader {
  readonly #starts: number[] = [];

  /** Nodes that lack `field` get `elsewhere`, or else the value interpolated from a cell's corners. */
  constructor(
    mesh: Mesh,
    width: number,
    private readonly table: Table,
    private readonly field?: Field,
    private readonly elsewhere?: number,
  ) {
    super(mesh, width);
  }

  definedIn(cell: number): boolean {
    return this.field?.livesIn(cell) ?? true;
  }

  override atNodes(): Float64Array {
    const { mesh, width, field, elsewhere, table: { components } } = this, held = this.table.values();
    const complete = !field?.present.includes(0);
    const values = complete || elsewhere !== undefined
      ? new Float64Array(mesh.nodeCount * width).fill(elsewhere ?? 0)
      : super.atNodes();
    for (let node = 0; node < mesh.nodeCount; node++) {
      if (!complete && !field!.present[node]) continue;
      for (let c = 0; c < components; c++) values[node * width + c] = held[node * components + c];
    }
    return values;
  }

  protected kind(cell: number): CellType {
    return this.field?.basisIn(cell) ?? this.mesh.typeOf(cell);
  }

  protected weightsAt(cell: number, xi: ArrayLike<number>): Weights {
    return this.kind(cell).shape(xi).values;
  }

  protected heldIn(cell: number): Held {
    const { components, values } = this.table, { type: { nodeCount }, nodes, firstCell } = this.mesh.blockOf(cell);
    for (let a = 0; a < nodeCount; a++) this.#starts[a] = nodes[(cell - firstCell) * nodeCount + a] * components;
    return { values: values(), starts: this.#starts, stride: 1, components };
  }
}

/** A field's part of one of the solution's vectors. */
export function fieldReader(field: Field, vector: Float64Array, elsewhere?: number): Reader {
  const { mesh, shape, location, components } = field,
    part = field.part(vector),
    table = { components, values: () => part };
  if (location === "node") return new NodalReader(mesh, WIDTHS[shape], table, field, elsewhere);
  return new CellReader(mesh, WIDTHS[shape], table, location === "global", field);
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
  readonly #starts: number[] = [];
  readonly #holderOf: Int32Array;
  readonly #itemOf: Int32Array;

  constructor(
    mesh: Mesh,
    private readonly name: string,
    width: number,
    terms: readonly IntegralTerm[],
    private readonly solution: Solution,
    private readonly ownOnly: boolean,
  ) {
    super(mesh, width);
    this.#holderOf = new Int32Array(mesh.cellCount).fill(-1);
    this.#itemOf = new Int32Array(mesh.cellCount);
    for (const term of terms) {
      [...term.parts].forEach(([{ own }, { cells, rule }], batch) => {
        const holder = this.#holders.push({ term, batch, rule }) - 1;
        const read = ownOnly ? cells.slice(own.first, own.first + own.count) : cells;
        read.forEach((cell, item) => (this.#holderOf[cell] = holder, this.#itemOf[cell] = item));
      });
    }
  }

  definedIn(cell: number): boolean {
    return this.#holderOf[cell] >= 0;
  }

  protected kind(cell: number): number {
    return this.#holderOf[cell];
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
    if (holder.revision !== this.solution.revision) {
      holder.samples = holder.term[this.ownOnly ? "sampleOwn" : "sample"](this.name)[holder.batch];
    }
    holder.revision = this.solution.revision;
    const { values, indexOf } = holder.samples!;
    for (let q = 0; q < holder.rule.weights.length; q++) this.#starts[q] = indexOf(item, q);
    return { values, starts: this.#starts, stride: 2, components: this.width };
  }
}
