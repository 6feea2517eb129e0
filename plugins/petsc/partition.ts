import type { Mesh } from "@stroma/sdk";
import type { Petsc } from "./library.ts";
import { MPI, PETSC } from "./symbols.ts";

/** ParMETIS needs a few cells on every rank. */
const LEAST_CELLS_PER_RANK = 8;

/** For each of some cells, those that share a face with it, or as many corners as a face has at least. */
function neighboursOf(mesh: Mesh, from: number, to: number): { start: Int32Array; cells: Int32Array } {
  const cornersOf = (cell: number): Int32Array => mesh.nodesOf(cell).subarray(0, mesh.typeOf(cell).linear.nodeCount);
  const first = new Int32Array(mesh.nodeCount + 1);
  for (let cell = 0; cell < mesh.cellCount; cell++) for (const node of cornersOf(cell)) first[node + 1]++;
  for (let node = 0; node < mesh.nodeCount; node++) first[node + 1] += first[node];
  const around = new Int32Array(first[mesh.nodeCount]), next = first.slice();
  for (let cell = 0; cell < mesh.cellCount; cell++) for (const node of cornersOf(cell)) around[next[node]++] = cell;

  const start = new Int32Array(to - from + 1), cells: number[] = [];
  for (let cell = from; cell < to; cell++) {
    const shared = new Map<number, number>();
    for (const node of new Set(cornersOf(cell))) {
      for (const other of new Set(around.subarray(first[node], first[node + 1]))) {
        shared.set(other, (shared.get(other) ?? 0) + 1);
      }
    }
    const touching = [...shared].flatMap(([other, count]) => other !== cell && count >= mesh.dimension ? other : []);
    start[cell - from + 1] = cells.push(...touching.sort((a, b) => a - b));
  }
  return { start, cells: Int32Array.from([...cells, 0]) };
}

/** The rank of each cell, from PETSc's partitioner: `-mat_partitioning_type` chooses it. */
export function partition(petsc: Petsc, mesh: Mesh): Int32Array {
  const { rank, size } = petsc, { cellCount } = mesh;
  if (size === 1 || cellCount < LEAST_CELLS_PER_RANK * size) {
    return Int32Array.from({ length: cellCount }, (_, cell) => cell * size / cellCount);
  }
  const [from, to] = [rank, rank + 1].map((r) => Math.floor(r * cellCount / size)), count = to - from;
  const { start, cells } = neighboursOf(mesh, from, to), ones = new Float64Array(cells.length).fill(1);
  const graph = petsc.object(
    "MatCreateMPIAIJWithArrays",
    MPI.world,
    count,
    count,
    PETSC.decide,
    PETSC.decide,
    start,
    cells,
    ones,
  );
  const partitioner = petsc.object("MatPartitioningCreate", MPI.world);
  petsc.call("MatPartitioningSetAdjacency", partitioner, graph);
  petsc.call("MatPartitioningSetFromOptions", partitioner);
  const set = petsc.object("MatPartitioningApply", partitioner),
    indices = new BigUint64Array(1),
    owners = new Float64Array(cellCount);
  petsc.call("ISGetIndices", set, indices);
  owners.set(
    new Int32Array(Deno.UnsafePointerView.getArrayBuffer(Deno.UnsafePointer.create(indices[0])!, 4 * count)),
    from,
  );
  petsc.call("ISRestoreIndices", set, indices);
  petsc.destroy("ISDestroy", set);
  petsc.destroy("MatPartitioningDestroy", partitioner);
  petsc.destroy("MatDestroy", graph);
  petsc.sum(owners);
  return Int32Array.from(owners);
}
