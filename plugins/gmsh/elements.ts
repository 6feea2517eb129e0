import { type CellType, cellType, type CellTypeName } from "@stroma/sdk";
import type { Stream } from "./stream.ts";

const HEX20 = [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15];

/** By Gmsh's element number: the cell type and, where it differs, the Gmsh position of each node in VTK's order. */
const ELEMENTS: Record<number, [CellTypeName, number[]?] | undefined> = {
  1: ["line2"],
  2: ["tri3"],
  3: ["quad4"],
  4: ["tet4"],
  5: ["hex8"],
  6: ["penta6"],
  8: ["line3"],
  9: ["tri6"],
  10: ["quad9"],
  11: ["tet10", [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]],
  12: ["hex27", [...HEX20, 22, 23, 21, 24, 20, 25, 26]],
  15: ["point1"],
  16: ["quad8"],
  17: ["hex20", HEX20],
};

export interface ElementType {
  readonly type: CellType;
  /** The position in VTK's order of each node as Gmsh lists them. */
  readonly slots: number[];
}

const known = new Map<number, ElementType>();

export function elementType(code: number, stream: Stream): ElementType {
  let found = known.get(code);
  if (found) return found;
  const entry = ELEMENTS[code];
  if (!entry) {
    const what = [7, 14, 19].includes(code) ? " (a pyramid)" : [13, 18].includes(code) ? " (a quadratic prism)" : "";
    stream.fail(
      `Gmsh's element type ${code}${what} is not supported.`,
      "Use lines, triangles, quadrangles, tetrahedra or hexahedra of order 1 or 2, or prisms of order 1.",
    );
  }
  const type = cellType(entry[0]);
  known.set(code, found = { type, slots: type.nodes.map((_, position) => entry[1]?.indexOf(position) ?? position) });
  return found;
}
