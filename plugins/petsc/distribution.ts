// Which rank holds which rows. The host numbers equations by node; PETSc needs each rank's rows to be consecutive.
import type { Equations, Field, SparseMatrix } from "@stroma/sdk";
import type { Petsc } from "./library.ts";

/** The rows of some fields, in PETSc's numbering. */
export interface Part {
  /** Rows come in groups of this many. A group is filled up with idle rows where a component is prescribed. */
  readonly blockSize: number;
  /** By equation of the host; -1 for those of other parts. */
  readonly rows: Int32Array;
  /** Where each rank's rows start. */
  readonly firstRows: Int32Array;
  /** By row of this rank: the host's equation, or -1 for an idle row. */
  readonly equations: Int32Array;
}

/** For each block of equations, the first rank whose cells touch it. */
export function blockOwners(petsc: Petsc, { pattern: { neighbourStart } }: SparseMatrix): Int32Array {
  const count = neighbourStart.length - 1, owners = new Int32Array(count).fill(-1);
  // A sum of powers of two tells the ranks apart, for as many at a time as a double has bits.
  for (let base = 0; base < petsc.size; base += 30) {
    const bit = petsc.rank >= base && petsc.rank < base + 30 ? 2 ** (petsc.rank - base) : 0;
    const marks = Float64Array.from(
      owners,
      (_, block) => neighbourStart[block + 1] - neighbourStart[block] > 1 ? bit : 0,
    );
    petsc.sum(marks);
    marks.forEach((mark, block) => {
      if (mark > 0 && owners[block] < 0) owners[block] = base + Math.log2(mark & -mark);
    });
  }
  return owners.map((owner) => Math.max(owner, 0));
}

/** With `inGroups`, which needs a single field, each of its nodes gets a row for every component. */
export function createPart(
  petsc: Petsc,
  { numbering }: Equations,
  owners: Int32Array,
  fields: readonly Field[],
  inGroups: boolean,
): Part {
  const { dofs, blockStart } = numbering, blockSize = inGroups ? fields[0].components : 1;
  const isOwn = (dof: number): boolean =>
    fields.some(({ firstDof, dofCount }) => dof >= firstDof && dof < firstDof + dofCount);
  const rows = new Int32Array(dofs.length).fill(-1), firstRows = new Int32Array(petsc.size + 1);
  owners.forEach((owner, block) => {
    const first = firstRows[owner + 1];
    for (let equation = blockStart[block]; equation < blockStart[block + 1]; equation++) {
      if (!isOwn(dofs[equation])) continue;
      rows[equation] = inGroups ? first + (dofs[equation] - fields[0].firstDof) % blockSize : firstRows[owner + 1];
      firstRows[owner + 1] = inGroups ? first + blockSize : rows[equation] + 1;
    }
  });
  for (let rank = 0; rank < petsc.size; rank++) firstRows[rank + 1] += firstRows[rank];
  const equations = new Int32Array(firstRows[petsc.rank + 1] - firstRows[petsc.rank]).fill(-1);
  rows.forEach((row, equation) => {
    if (row < 0) return;
    const owner = owners[numbering.blockOfEquation[equation]];
    if (owner === petsc.rank) equations[row] = equation;
    rows[equation] += firstRows[owner];
  });
  return { blockSize, rows, firstRows, equations };
}
