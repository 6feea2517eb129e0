const STRIDE = 4;

/** Numbers edges and faces, given by up to four corners in any order, as they are first seen. */
export class CornerIndex {
  count = 0;
  /** Entries are chained from their highest node, which keeps neighbours close in memory. 0 ends a chain. */
  readonly #heads: Int32Array;
  /** Per entry: the link, then the other three corners in descending order, padded with -1. */
  #entries = new Int32Array(1024);
  readonly #key = new Int32Array(STRIDE);

  constructor(nodeCount: number) {
    this.#heads = new Int32Array(nodeCount);
  }

  /** The number of the group `nodes[offset + local[i]]`, i < size. */
  add(nodes: Int32Array, offset: number, local: readonly number[], size: number): number {
    const key = this.#key;
    key[1] = key[2] = key[3] = -1;
    for (let i = 0; i < size; i++) {
      const node = nodes[offset + local[i]];
      let j = i;
      for (; j > 0 && key[j - 1] < node; j--) key[j] = key[j - 1];
      key[j] = node;
    }
    let entries = this.#entries;
    for (let link = this.#heads[key[0]]; link > 0; link = entries[(link - 1) * STRIDE]) {
      const at = (link - 1) * STRIDE;
      if (entries[at + 1] === key[1] && entries[at + 2] === key[2] && entries[at + 3] === key[3]) return link - 1;
    }
    const at = this.count * STRIDE;
    if (at === entries.length) {
      this.#entries = new Int32Array(2 * at);
      this.#entries.set(entries);
      entries = this.#entries;
    }
    entries[at] = this.#heads[key[0]];
    for (let i = 1; i < STRIDE; i++) entries[at + i] = key[i];
    this.#heads[key[0]] = ++this.count;
    return this.count - 1;
  }
}
