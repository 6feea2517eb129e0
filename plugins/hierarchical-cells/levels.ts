// Nested Taylor-Hood spaces for one Stokes cell problem.
import { type Field, type Mesh, type Tensor } from "@stroma/sdk";
import { openPores, StokesCell, UnitCell } from "@stroma/cell-problems";

/** The flow along x, ready to solve. */
export function stokesOn(mesh: Mesh, F: Tensor, threads?: number): StokesCell {
  const cell = new UnitCell(mesh), stokes = new StokesCell(cell, openPores(cell, mesh.cells("fluid")), { F, threads });
  stokes.drive(0);
  return stokes;
}

/** The functions of a coarse space, written in the basis of the finest. */
export class Embedding {
  readonly #fine: number[] = [];
  readonly #coarse: number[] = [];
  readonly #weights: number[] = [];

  constructor(readonly coarse: StokesCell, fine: StokesCell) {
    for (const name of ["velocity", "pressure"] as const) this.#embed(coarse.fields[name], fine.fields[name]);
  }

  #embed(from: Field, to: Field): void {
    to.present.forEach((isPresent, node) => {
      if (!isPresent) return;
      const point = to.mesh.coordinates.subarray(3 * node, 3 * node + 3);
      const { cell, xi } = from.mesh.locate(point, (cell) => from.livesIn(cell))!, nodes = from.mesh.nodesOf(cell);
      from.basisIn(cell).shape(xi).values.forEach((weight, a) => {
        for (let c = 0; c < to.components && Math.abs(weight) > 1e-10; c++) {
          this.#fine.push(to.dof(node, c));
          this.#coarse.push(from.dof(nodes[a], c));
          this.#weights.push(weight);
        }
      });
    });
  }

  /** Adds to `values` the coarse function that cancels their residual for all coarse test functions. */
  correct(values: Float64Array, residual: Float64Array): void {
    const { problem } = this.coarse, restricted = new Float64Array(problem.values.length);
    const fine = this.#fine, coarse = this.#coarse, weights = this.#weights;
    for (let k = 0; k < weights.length; k++) restricted[coarse[k]] += weights[k] * residual[fine[k]];
    problem.reassemble();
    const change = problem.correction(restricted);
    for (let k = 0; k < weights.length; k++) values[fine[k]] += weights[k] * change[coarse[k]];
  }
}
