import { SolveError } from "../errors.ts";
import type { Solution } from "../dofs/mod.ts";
import type { Mesh } from "../mesh/mod.ts";
import { StepFailure, type Term } from "./term.ts";

/** Processes that run one model together. A plugin supplies these calls, which every rank must make alike. */
export interface Team {
  readonly rank: number;
  readonly size: number;
  /** Replaces the values by their sums over the ranks, with the same bits on each. */
  sum(values: Float64Array): void;
  broadcast(values: Float64Array | Uint8Array, from: number): void;
  /** The rank that is to assemble each cell. */
  partition(mesh: Mesh): Int32Array;
  /** Ends every rank at once. Only one need call it. */
  abort(status: number): never;
  close(): void;
}

const SOLVE = 0, SAMPLE = 1, SET_VALUES = 2, LEAVE = 3;

/**
 * Keeps the ranks in step. Within a solve they all do the same. Between steps rank 0 alone reads results and writes
 * files, and the others serve it the outputs of their cells.
 */
export class Teamwork {
  /** By cell, once a model has joined. */
  owners: Int32Array = new Int32Array();
  /** Whether all ranks are running the same code. */
  isInStep = false;
  #model?: { terms: readonly Term[]; solution: Solution; revision: number };
  #hasLeft = false;

  constructor(readonly team: Team) {}

  /** Shares out the cells of a model. */
  join(mesh: Mesh, terms: readonly Term[], solution: Solution): void {
    this.resume();
    this.owners = this.team.partition(mesh);
    this.#model = { terms, solution, revision: solution.revision };
    this.pause();
  }

  owns(cell: number): boolean {
    return this.owners[cell] === this.team.rank;
  }

  /** Lets rank 0 go its own way. */
  pause(): void {
    this.isInStep = false;
    if (this.#model) this.#model.revision = this.#model.solution.revision;
  }

  /** Brings the ranks back in step. The others serve rank 0 until it gets here. */
  resume(): void {
    if (this.isInStep) return;
    if (this.team.rank === 0) this.#tell(SOLVE);
    else if (this.#serve() === LEAVE) throw new SolveError("Rank 0 has ended the run.");
    this.isInStep = true;
  }

  /** Ends the work outside a solve. False if the others mean to go on. */
  leave(): boolean {
    if (this.team.rank > 0) return this.#hasLeft || this.#serve() === LEAVE;
    this.#tell(LEAVE);
    return true;
  }

  /** Called before an output is gathered, to bring in the ranks that are waiting. */
  request(term: Term, output: number): void {
    if (this.isInStep || this.team.rank > 0) return;
    const model = this.#model!;
    if (model.revision !== model.solution.revision) {
      this.#tell(SET_VALUES);
      this.team.broadcast(model.solution.end, 0);
      model.revision = model.solution.revision;
    }
    this.#tell(SAMPLE, model.terms.indexOf(term), output);
  }

  /** Runs work that differs from rank to rank. If it fails on any, it fails on all, with the first one's message. */
  together(work: () => void): void {
    const { team } = this, lengths = new Float64Array(team.size);
    let text = new Uint8Array();
    try {
      work();
    } catch (error) {
      if (!(error instanceof StepFailure || error instanceof SolveError)) throw error;
      const isFinal = error instanceof SolveError;
      text = new TextEncoder().encode(JSON.stringify([isFinal, isFinal ? error.reason : error.message, error.hint]));
    }
    lengths[team.rank] = text.length;
    team.sum(lengths);
    const failed = lengths.findIndex((length) => length > 0);
    if (failed < 0) return;
    if (failed !== team.rank) text = new Uint8Array(lengths[failed]);
    team.broadcast(text, failed);
    const [isFinal, message, hint] = JSON.parse(new TextDecoder().decode(text));
    throw new (isFinal ? SolveError : StepFailure)(message, hint ?? undefined);
  }

  #tell(command: number, term = 0, output = 0): void {
    this.team.broadcast(Float64Array.of(command, term, output), 0);
  }

  #serve(): number {
    for (const words = new Float64Array(3);;) {
      this.team.broadcast(words, 0);
      const [command, index, output] = words;
      this.#hasLeft = command === LEAVE;
      if (command === SOLVE || command === LEAVE) return command;
      const { terms, solution } = this.#model!;
      if (command === SAMPLE) terms[index].sample(terms[index].outputs[output].name);
      else {
        this.team.broadcast(solution.end, 0);
        solution.update();
      }
    }
  }
}
