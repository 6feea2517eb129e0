import { SolveError } from "../errors.ts";
import type { Uniform } from "../graph/mod.ts";
import type { Simulation, Stage, StepReport } from "../solve/mod.ts";
import { type BuildOptions, buildParts, type Parts } from "./build.ts";
import type { History } from "./kinds.ts";
import { csvLine, type OutputFolder } from "./output_folder.ts";
import type { Setup } from "./setup.ts";
import type { Counts, RunEvent } from "./summary.ts";

export const HISTORY_FILE = "history.csv";
const PROGRESS_MILLISECONDS = 100;

export interface StudyOptions extends BuildOptions {
  onEvent(event: RunEvent): void;
}

export function historyText({ time, probes }: History): string {
  const columns = Object.values(probes), rows = time.map((at, row) => [at, ...columns.map((column) => column[row])]);
  return [["time", ...Object.keys(probes)], ...rows].map(csvLine).join("");
}

/** A file that takes a line at each step, with no buffer to lose. */
class LineFile {
  readonly #file: Deno.FsFile;
  readonly #encoder = new TextEncoder();

  constructor(readonly path: string) {
    this.#file = Deno.openSync(path, { write: true, create: true, truncate: true });
  }

  add(line: string): void {
    try {
      for (let rest = this.#encoder.encode(line); rest.length > 0;) rest = rest.subarray(this.#file.writeSync(rest));
    } catch (error) {
      throw new SolveError(`Cannot write ${this.path}: ${(error as Error).message}`, "Is the disk full?");
    }
  }

  close(): void {
    this.#file.close();
  }
}

/** A scenario's model, built and ready to be solved once. */
export class Study {
  readonly simulation: Simulation;
  readonly stages: readonly Stage[];
  readonly history: History;
  /** Constants by path, such as `regions.plug.solid.mu` and `variables.R`. A change here is not checked. */
  readonly uniforms: ReadonlyMap<string, Uniform>;
  readonly #parts: Parts;
  readonly #setup: Setup;
  readonly #options: StudyOptions;
  #lastProgress = -Infinity;

  private constructor(parts: Parts, setup: Setup, options: StudyOptions) {
    ({ simulation: this.simulation, stages: this.stages, history: this.history } = this.#parts = parts);
    this.uniforms = setup.scope.uniforms;
    this.#setup = setup;
    this.#options = options;
  }

  static async build(setup: Setup, options: StudyOptions): Promise<Study> {
    options.folder?.file(HISTORY_FILE);
    return new Study(await buildParts(setup, options), setup, options);
  }

  /** Each probe's value at the last converged step. */
  get lastValues(): Record<string, number> {
    const columns = Object.entries(this.history.probes);
    return Object.fromEntries(columns.flatMap(([name, values]) => values.slice(-1).map((value) => [name, value])));
  }

  get counts(): Counts {
    const { model: { mesh, fields }, effort } = this.simulation;
    const solved = fields.filter(({ options }) => options.solved !== false);
    const unknowns = solved.reduce(
      (sum, { present, components }) => sum + components * present.reduce((a, b) => a + b, 0),
      0,
    );
    return { nodes: mesh.nodeCount, cells: mesh.cellCount, unknowns, ...effort.counts };
  }

  /** Solves all stages, recording the probes and running the outputs. */
  async run(): Promise<void> {
    const { simulation, stages, probes, outputs } = this.#parts, file = openHistory(this.#options.folder);
    try {
      file?.add(csvLine(["time", ...probes.names]));
      simulation.run(stages, (report) => this.#record(report, file));
    } catch (error) {
      // The first failure is the one to report, whatever becomes of the outputs.
      await Promise.allSettled(outputs.map(async (output) => await output.finish({ isComplete: false })));
      throw error;
    } finally {
      file?.close();
      simulation.close();
    }
    for (const output of outputs) await output.finish({ isComplete: true });
    const { document, reader } = this.#setup;
    for (const [name, value] of Object.entries(this.lastValues).filter(([, value]) => !Number.isFinite(value))) {
      reader.warn({ message: `The probe "${name}" ends as ${value}.`, place: document.placeOf(["probes", name]) });
    }
  }

  /** Enters each stage without solving it, which finds conditions that contradict one another. Then `run` is spent. */
  rehearse(): void {
    const { simulation, stages } = this;
    try {
      for (const stage of stages) {
        simulation.enter(stage);
        simulation.solution.time = stage.until;
      }
    } finally {
      simulation.close();
    }
  }

  #record({ time, step, stage, iterations }: StepReport, file?: LineFile): void {
    const { probes, outputs, history, stages } = this.#parts, values = probes.read();
    history.time.push(time);
    probes.names.forEach((name, index) => history.probes[name].push(values[index]));
    file?.add(csvLine([time, ...values]));
    for (const output of outputs) output.step();
    const now = performance.now(), index = stages.indexOf(stage), from = stages[index - 1]?.until ?? 0;
    if (now - this.#lastProgress < PROGRESS_MILLISECONDS && time < stage.until) return;
    this.#lastProgress = now;
    const fraction = (index + (time - from) / (stage.until - from)) / stages.length;
    this.#options.onEvent({
      type: "progress",
      stage: stage.name ?? `stage ${index + 1}`,
      step,
      time,
      fraction,
      iterations,
    });
  }
}

function openHistory(folder?: OutputFolder): LineFile | undefined {
  folder?.open();
  return folder && new LineFile(folder.file(HISTORY_FILE));
}
