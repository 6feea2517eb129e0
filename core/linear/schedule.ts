/** Shares the panels among threads. Panels are in postorder, so a subtree is a range of them. */
import type { Panel } from "./structure.ts";

export interface Subtree {
  readonly from: number;
  readonly to: number;
  readonly cost: number;
}

/** Independent subtrees, costliest first, and the panels above them in order. */
export interface Cut {
  readonly subtrees: Subtree[];
  readonly top: number[];
}

/** Takes the root off the costliest subtree until `isFine` accepts the subtrees. */
function cutTree(
  panels: readonly Panel[],
  costOf: (panel: Panel) => number,
  isFine: (subtrees: readonly Subtree[], topCost: number) => boolean,
): Cut {
  const trees = panels.map((panel, index) => ({ from: index, to: index + 1, cost: costOf(panel) }));
  panels.forEach(({ parent }, index) => {
    if (parent < 0) return;
    trees[parent].from = Math.min(trees[parent].from, trees[index].from);
    trees[parent].cost += trees[index].cost;
  });
  const subtrees = trees.filter((_, index) => panels[index].parent < 0), top: number[] = [];
  let topCost = 0;
  while (subtrees.sort((a, b) => b.cost - a.cost).length > 0 && !isFine(subtrees, topCost)) {
    const { from, to } = subtrees.shift()!;
    top.push(to - 1);
    topCost += costOf(panels[to - 1]);
    for (let end = to - 1; end > from; end = trees[end - 1].from) subtrees.push(trees[end - 1]);
  }
  return { subtrees, top: top.sort((a, b) => a - b) };
}

/** Gives each subtree, costliest first, to the least loaded of `count` bins. */
function fillBins(subtrees: readonly Subtree[], count: number): { bins: Subtree[][]; longest: number } {
  const bins = Array.from({ length: count }, (): Subtree[] => []), loads = bins.map(() => 0);
  for (const subtree of subtrees) {
    const lightest = loads.indexOf(Math.min(...loads));
    bins[lightest].push(subtree);
    loads[lightest] += subtree.cost;
  }
  return { bins, longest: Math.max(...loads) };
}

/** For the factorization, which can also share the rows of each top panel, though at a greater cost. */
export function factorizationCut(panels: readonly Panel[], threads: number): Cut {
  const total = panels.reduce((sum, { flops }) => sum + flops, 0);
  return cutTree(panels, ({ flops }) => flops, ([largest]) => threads === 1 || largest.cost <= total / (6 * threads));
}

const MOST_CUTS = 200;

/**
 * For a substitution: stages that run in turn, each with at most `threads` independent lists of panels.
 * The lists are fixed, so that sums are always taken in the same order.
 */
export function substitutionStages(panels: readonly Panel[], threads: number): number[][][] {
  const stages: number[][][] = [];
  const entries = ({ width, rows }: Panel): number => width * rows.length + 4 * rows.length;
  let indices = panels.map((_, index) => index);
  for (let count = threads; indices.length > 0; count = Math.ceil(count / 2)) {
    if (count === 1) return [...stages, [indices]];
    const placeOf = new Map(indices.map((index, place) => [index, place]));
    const left = indices.map((index) => ({ ...panels[index], parent: placeOf.get(panels[index].parent) ?? -1 }));
    const times: number[] = [];
    cutTree(left, entries, (subtrees, topCost) => {
      return times.push(fillBins(subtrees, count).longest + topCost / Math.ceil(count / 2)) > MOST_CUTS;
    });
    let cuts = times.indexOf(Math.min(...times));
    const { subtrees, top } = cutTree(left, entries, () => cuts-- === 0);
    const bins = fillBins(subtrees, count).bins.filter((bin) => bin.length > 0);
    stages.push(
      bins.map((bin) => bin.sort((a, b) => a.from - b.from).flatMap(({ from, to }) => indices.slice(from, to))),
    );
    indices = top.map((place) => indices[place]);
  }
  return stages;
}
