import type { Switch } from "@stroma/sdk";
import type { Interface } from "./interface.ts";

/** All that drain in one model. A node that two interfaces share is sealed if either touches it. */
class Drainages {
  readonly all: Drainage[] = [];
}

/**
 * Holds the pore pressure at zero outside the contact (Ateshian et al. 2010, section 2.8). A node is sealed when one
 * of its faces touches, or when it lies opposite a face of the other surface that has a node sealed in that way.
 */
export class Drainage {
  readonly #switch: Switch;
  readonly #peers: Drainage[];
  /** By the mesh's nodes. */
  #sealed: Uint8Array;

  constructor(private readonly contact: Interface) {
    const { model } = contact;
    this.#switch = model.switch();
    this.#sealed = new Uint8Array(model.mesh.nodeCount);
    this.#peers = model.shared(Drainages).all;
    this.#peers.push(this);
  }

  /** True if a node has changed. */
  update(locked: boolean): boolean {
    const { passes, opponent, options: { surfaces } } = this.contact, before = this.#sealed;
    const touched = surfaces.map(({ nodes }) => new Uint8Array(nodes.length));
    passes.forEach(({ count, closed, faces, surface: { faceNodes, width } }, side) => {
      for (let point = 0; point < count; point++) {
        for (let a = 0; closed[point] && a < width; a++) touched[side][faceNodes[faces[point] * width + a]] = 1;
      }
    });
    const sealed = this.#sealed = locked ? before.slice() : new Uint8Array(before.length);
    surfaces.forEach((surface, side) => {
      const other = passes[1 - side]?.surface;
      const { faces, xi } = surface.p && other && touched[1 - side].includes(1)
        ? opponent.view(surface, touched[side])
        : {};
      const isCovered = (node: number): boolean => {
        if (!faces || faces[node] < 0) return false;
        const face = faces[node], shapes = other.cornerShapes(face, xi![2 * node], xi![2 * node + 1]);
        let share = 0;
        for (let a = other.types[face].linear.nodeCount - 1; a >= 0; a--) {
          share += shapes[3 * a] * touched[1 - side][other.faceNodes[face * other.width + a]];
        }
        return share > 1e-6;
      };
      surface.nodes.forEach((node, own) => sealed[node] |= Number(touched[side][own] === 1 || isCovered(own)));
    });
    const peers = this.#peers.filter(({ contact }) => contact.group.active);
    for (const peer of peers) peer.#hold(peers);
    return surfaces.some(({ p, nodes }) => p && nodes.some((node) => sealed[node] !== before[node]));
  }

  #hold(peers: readonly Drainage[]): void {
    const { held } = this.#switch;
    held.clear();
    for (const { p, nodes } of this.contact.options.surfaces) {
      for (const node of p ? nodes : []) {
        if (p!.present[node] && !peers.some((peer) => peer.#sealed[node])) held.set(p!.dof(node), 0);
      }
    }
  }
}
