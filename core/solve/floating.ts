// Finds the modes, declared by the fields, that an assembled matrix does not resist.
import { describeCell, type Field } from "../dofs/mod.ts";
import type { Equations } from "./equations.ts";

const UNRESISTED = 1e-11;
/** With more parts than this, only the model as a whole is examined. */
const MOST_PARTS = 24;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** Removes from `vector` its share along orthonormal `basis`, and adds it to the basis unless under `least` is left. */
function isIndependent(vector: Float64Array, basis: Float64Array[], least: number): boolean {
  for (const other of basis) {
    const share = dot(vector, other);
    for (let k = 0; k < vector.length; k++) vector[k] -= share * other[k];
  }
  const size = Math.sqrt(dot(vector, vector));
  if (size <= least) return false;
  for (let k = 0; k < vector.length; k++) vector[k] /= size;
  basis.push(vector);
  return true;
}

function freeModes(equations: Equations, field: Field, cells: Int32Array): string[] {
  const { mesh } = field, { solvedFor } = equations, nodes = mesh.nodesOfCells(cells);
  const centre = [0, 1, 2].map((k) =>
    nodes.reduce((sum, node) => sum + mesh.coordinates[3 * node + k], 0) / nodes.length
  );
  const ones = new Float64Array(solvedFor.length);
  field.part(ones).fill(1);
  // Dividing by the size of a row's terms makes the test independent of units and of stiffness.
  const sides = [false, true].map((transposed) => ({
    transposed,
    sizes: equations.multiply(ones, { transposed, absolute: true }),
    images: [] as Float64Array[],
  }));
  const modes: Float64Array[] = [];
  return field.options.modes!.filter(({ at }) => {
    const mode = new Float64Array(solvedFor.length), place = [0, 0, 0];
    for (const node of nodes) {
      for (let k = 0; k < 3; k++) place[k] = (mesh.coordinates[3 * node + k] - centre[k]) / mesh.size;
      const value = at(place);
      for (let c = 0; c < field.components; c++) mode[field.dof(node, c)] = solvedFor[field.dof(node, c)] * value[c];
    }
    if (!isIndependent(mode, modes, 1e-8 * Math.sqrt(dot(mode, mode)))) return false;
    const resisted = sides.map(({ transposed, sizes, images }) => {
      const image = equations.multiply(mode, { transposed });
      for (let k = 0; k < image.length; k++) image[k] /= sizes[k] || 1;
      return isIndependent(image, images, UNRESISTED);
    });
    return resisted.includes(false);
  }).map(({ name }) => name);
}

/** A sentence on the first part that floats, from the matrix of the last `linearize`. */
export function findFloating(equations: Equations): string | undefined {
  for (const field of equations.fields) {
    if (!field.options.modes?.length || field.location !== "node") continue;
    const { mesh } = field, cells = mesh.cells("all").filter((cell) => field.livesIn(cell));
    const parts = mesh.connectedComponents(cells);
    for (const part of parts.length > 1 && parts.length <= MOST_PARTS ? [...parts, cells] : [cells]) {
      const names = freeModes(equations, field, part);
      if (names.length === 0) continue;
      const subject = part.length === mesh.cellCount ? "The model" : `The part with ${describeCell(mesh, part[0])}`;
      return `${subject} floats freely: no condition on ${field.name} holds it, so it is free to ${names.join(", ")}.`;
    }
  }
  return undefined;
}
