import { febioOrder } from "@stroma/febio";
import type { Mesh, MeshArray } from "@stroma/sdk";

const DATA_TYPES: Readonly<Record<number, string>> = { 1: "scalar", 3: "vec3", 9: "mat3" };

const quoted = (text: string): string => `"${text.replace(/[&<>"\n\t]/g, (sign) => `&#${sign.charCodeAt(0)};`)}"`;
const range = (count: number, first = 0): number[] => Array.from({ length: count }, (_, k) => first + k);
const section = (tag: string, attributes: string, rows: readonly string[]): string =>
  `    <${tag}${attributes}>\n${rows.map((row) => `      ${row}\n`).join("")}    </${tag}>\n`;

/** Ids, twelve to a line. */
function listed(ids: Int32Array): string[] {
  return range(Math.ceil(ids.length / 12)).map((line) => `${ids.subarray(12 * line, 12 * line + 12).join(", ")},`);
}

/** A mesh with its sets and data, as an FEBio model that holds nothing else. Every number keeps all its digits. */
export function writeMesh(mesh: Mesh): string {
  const taken = [mesh.nodeSets, mesh.faceSets, mesh.cellSets];
  const free = (name: string): string => taken.some((sets) => sets.has(name)) ? free(`${name}_`) : quoted(name);
  const ids = (nodes: Int32Array) => nodes.map((node) => mesh.nodeId(node));
  const nodes = range(mesh.nodeCount).map((node) =>
    `<node id="${mesh.nodeId(node)}">${mesh.coordinates.subarray(3 * node, 3 * node + 3).join(",")}</node>`
  );
  const blocks = mesh.blocks.map(({ type, firstCell, count }, index) => {
    const order = febioOrder(type);
    const rows = range(count, firstCell).map((cell) => {
      const own = ids(mesh.nodesOf(cell));
      return `<elem id="${mesh.cellId(cell)}">${order.map((_, a) => own[order.indexOf(a)]).join(",")}</elem>`;
    });
    return section("Elements", ` type="${type.name}" name=${free(`block ${index + 1}`)}`, rows);
  });
  const surfaces = [...mesh.faceSets].map(([name, { cells, faces }]) => {
    const rows = Array.from(cells, (cell, k) => {
      const tag = mesh.faceType(cell, faces[k]).name;
      return `<${tag} id="${k + 1}">${ids(mesh.faceNodes(cell, faces[k])).join(",")}</${tag}>`;
    });
    return section("Surface", ` name=${quoted(name)}`, rows);
  });
  const data = (tag: string, set: string, row: string) => ([name, { components, values }]: [string, MeshArray]) => {
    const rows = range(values.length / components).map((k) =>
      `<${row} lid="${k + 1}">${values.subarray(components * k, components * (k + 1)).join(",")}</${row}>`
    );
    return section(tag, ` name=${quoted(name)} ${set} data_type="${DATA_TYPES[components]}"`, rows);
  };
  const everyCell = listed(Int32Array.from(range(mesh.cellCount), (cell) => mesh.cellId(cell)));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<febio_spec version="4.0">\n  <Mesh>\n',
    section("Nodes", ` name=${free("every node")}`, nodes),
    ...blocks,
    ...[...mesh.nodeSets].map(([name, set]) => section("NodeSet", ` name=${quoted(name)}`, listed(ids(set)))),
    ...surfaces,
    ...[...mesh.cellSets].map(([name, set]) =>
      section("ElementSet", ` name=${quoted(name)}`, listed(set.map((cell) => mesh.cellId(cell))))
    ),
    mesh.cellData.size > 0 ? section("ElementSet", ` name=${free("every cell")}`, everyCell) : "",
    "  </Mesh>\n  <MeshData>\n",
    ...[...mesh.nodeData].map(data("NodeData", `node_set=${free("every node")}`, "node")),
    ...[...mesh.cellData].map(data("ElementData", `elem_set=${free("every cell")}`, "e")),
    "  </MeshData>\n</febio_spec>\n",
  ].join("");
}
