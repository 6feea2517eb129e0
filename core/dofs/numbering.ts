import type { Field } from "./field.ts";
import { FREE, type Restraints } from "./restraints.ts";

/** Entities that couple with each other: `width` of them for each item. */
export interface Cliques {
  readonly entities: Int32Array;
  readonly width: number;
}

/** Which equations of a matrix couple, block by block. */
export interface Coupling {
  readonly blockStart: Int32Array;
  readonly neighbourStart: Int32Array;
  readonly neighbours: Int32Array;
}

/**
 * Equation numbers for some fields. The equations of one entity form a block. A dependent unknown has one as long as
 * one of its leaders does, because it is assembled first and eliminated afterwards.
 */
export class Numbering {
  /** By unknown; -1 where there is none. */
  readonly equations: Int32Array;
  /** By equation. */
  readonly dofs: Int32Array;
  /** By entity; -1 where there is none. */
  readonly blocks: Int32Array;
  readonly blockOfEquation: Int32Array;
  readonly blockStart: Int32Array;

  constructor(fields: readonly Field[], private readonly restraints: Restraints, entityCount: number) {
    const { roles, dependences } = restraints;
    const selected = new Uint8Array(roles.length), numbered = new Uint8Array(roles.length);
    for (const field of fields) selected.fill(1, field.firstDof, field.firstDof + field.dofCount);
    for (let dof = 0; dof < roles.length; dof++) numbered[dof] = selected[dof] & Number(roles[dof] === FREE);
    for (const { dofs, start, leaders } of dependences) {
      dofs.forEach((dof, k) => {
        numbered[dof] = selected[dof] &
          Number(leaders.subarray(start[k], start[k + 1]).some((other) => numbered[other]));
      });
    }
    const forEachNumbered = (visit: (dof: number, entity: number) => void): void => {
      for (const { firstDof, firstEntity, dofCount, components } of fields) {
        for (let k = 0; k < dofCount; k++) {
          if (numbered[firstDof + k]) visit(firstDof + k, firstEntity + (k / components | 0));
        }
      }
    };

    const sizes = new Int32Array(entityCount);
    forEachNumbered((_, entity) => sizes[entity]++);
    const starts = [0];
    this.blocks = sizes.map((size) => size === 0 ? -1 : starts.push(starts[starts.length - 1] + size) - 2);
    this.blockStart = Int32Array.from(starts);
    this.equations = new Int32Array(roles.length).fill(-1);
    this.dofs = new Int32Array(starts[starts.length - 1]);
    this.blockOfEquation = new Int32Array(this.dofs.length);
    forEachNumbered((dof, entity) => {
      const block = this.blocks[entity], equation = starts[block]++;
      this.equations[dof] = equation;
      this.dofs[equation] = dof;
      this.blockOfEquation[equation] = block;
    });
  }

  /** Each block couples with itself, with those that share a clique with it, and with the leaders of all of these. */
  coupling(cliques: readonly Cliques[]): Coupling {
    const count = this.blockStart.length - 1;
    const leadersOf = this.#leaderBlocks();
    const members: number[] = [], memberStart = [0];
    const addClique = (blocks: Iterable<number>): void => {
      for (const block of blocks) {
        if (block < 0) continue;
        members.push(block);
        if (leadersOf.size > 0) members.push(...leadersOf.get(block) ?? []);
      }
      memberStart.push(members.length);
    };
    for (let block = 0; block < count; block++) addClique([block]);
    for (const { entities, width } of cliques) {
      const blocks = entities.map((entity) => this.blocks[entity]);
      for (let at = 0; at < blocks.length; at += width) addClique(blocks.subarray(at, at + width));
    }

    const cliqueStart = new Int32Array(count + 1), cliquesOf = new Int32Array(members.length);
    for (const block of members) cliqueStart[block + 1]++;
    for (let block = 0; block < count; block++) cliqueStart[block + 1] += cliqueStart[block];
    const cursor = cliqueStart.slice();
    for (let clique = 0; clique + 1 < memberStart.length; clique++) {
      for (let m = memberStart[clique]; m < memberStart[clique + 1]; m++) cliquesOf[cursor[members[m]]++] = clique;
    }

    const seenBy = new Int32Array(count).fill(-1), neighbourStart = new Int32Array(count + 1), found: number[] = [];
    for (let block = 0; block < count; block++) {
      for (let c = cliqueStart[block]; c < cliqueStart[block + 1]; c++) {
        for (let m = memberStart[cliquesOf[c]]; m < memberStart[cliquesOf[c] + 1]; m++) {
          if (seenBy[members[m]] === block) continue;
          seenBy[members[m]] = block;
          found.push(members[m]);
        }
      }
      neighbourStart[block + 1] = found.length;
    }
    const neighbours = new Int32Array(found);
    for (let block = 0; block < count; block++) {
      neighbours.subarray(neighbourStart[block], neighbourStart[block + 1]).sort();
    }
    return { blockStart: this.blockStart, neighbourStart, neighbours };
  }

  #leaderBlocks(): Map<number, Set<number>> {
    const { equations, blockOfEquation } = this, leadersOf = new Map<number, Set<number>>();
    for (const { dofs, start, leaders } of this.restraints.dependences) {
      dofs.forEach((dof, k) => {
        if (equations[dof] < 0) return;
        const block = blockOfEquation[equations[dof]], blocks = leadersOf.get(block) ?? new Set();
        for (const leader of leaders.subarray(start[k], start[k + 1])) {
          if (equations[leader] >= 0) blocks.add(blockOfEquation[equations[leader]]);
        }
        leadersOf.set(block, blocks);
      });
    }
    return leadersOf;
  }
}
