import { CELL_TYPE_NAMES, type CellType, cellType } from "@stroma/sdk";

/** Families of element names by dimension. The number captured is the node count. */
const FAMILIES: [number, RegExp][] = [
  [3, /^(?:[DAQ]?C3D|DCC3D|COH3D|SC|CSS)(\d+)[A-Z]*$/],
  [2, /^(?:CPEG?|CPS|[DA]?CAX|CGAX|[DA]C2D|COH2D|COHAX|D?S|(?:SF)?M3D|R3D)(\d)(?:[A-Z]+5?)?$/],
  [2, /^STRI(3|6)5?$/],
  [1, /^(?:T[23]D|[DA]C1D|R2D|RAX)(\d)[A-Z]*$/],
];

export interface ElementType {
  readonly type: CellType;
  /** The position in VTK's order of each node as Abaqus lists them. */
  readonly slots: number[];
}

export function elementType(name: string): ElementType | undefined {
  const plain = name.replace(/^B[23]([12])H?$/, (_, order) => `T3D${Number(order) + 1}`);
  for (const [dimension, pattern] of FAMILIES) {
    const count = Number(pattern.exec(plain)?.[1]);
    const type = CELL_TYPE_NAMES.map(cellType).find((type) => type.dimension === dimension && type.nodeCount === count);
    if (!type) continue;
    const slots = type.nodes.map((_, a) => a);
    if (type.name === "line3") slots.splice(1, 2, 2, 1);
    if (type.name === "hex27") slots.splice(20, 7, 26, 24, 25, 22, 21, 23, 20);
    return { type, slots };
  }
  return undefined;
}

/** The local faces that S1, S2, ... stand for. */
const SIDES: Record<string, number[] | undefined> = {
  tri3: [0, 1, 2],
  quad4: [0, 1, 2, 3],
  tet4: [3, 0, 1, 2],
  penta6: [3, 4, 0, 1, 2],
  hex8: [4, 5, 0, 1, 2, 3],
};

export function localFace(type: CellType, label: string): number | undefined {
  return SIDES[type.linear.name]?.[Number(/^[SE](\d)$/.exec(label)?.[1]) - 1];
}
