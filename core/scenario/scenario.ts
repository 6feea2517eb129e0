import { dirname, extname, isAbsolute, join } from "node:path";
import { formatProblem, InputError, placed, type Problem, SolveError } from "../errors.ts";
import type { BaseContext } from "./definition.ts";
import { type Document, documentOf, isMap, type Path } from "./document.ts";
import { instantiate } from "./instantiate.ts";
import { type Analysis, type History, reader, type ReaderContext } from "./kinds.ts";
import { OutputFolder } from "./output_folder.ts";
import type { Arguments, Declarations } from "./parameters.ts";
import type { Registry } from "./registry.ts";
import { FORMAT } from "./sections.ts";
import { Setup } from "./setup.ts";
import { HISTORY_FILE, historyText, Study } from "./study.ts";
import { type RunEvent, type Summary, SUMMARY_FORMAT } from "./summary.ts";
import { Units } from "./units.ts";
import type { Overrides } from "./variables.ts";

const SUMMARY_FILE = "summary.json";
const POINT_FILE = "failed_point.json";
const POINT_FORMAT = 1;
const OWN_EXTENSIONS = ["yaml", "yml", "json", ""];

export interface RunOptions {
  /** Where to write results. Without it, nothing is written. */
  readonly out?: string | OutputFolder;
  readonly threads?: number;
}

export interface Run {
  /** Each probe's last value, and an analysis's scalars. */
  readonly results: Readonly<Record<string, number>>;
  readonly history: History;
  readonly summary: Summary;
  /** The solved model, whose `simulation.results` holds the last step. An analysis leaves none. */
  readonly study?: Study;
}

/** What is about to be run: a model, or an analysis that runs models of its own. */
interface Work {
  readonly setup: Setup;
  readonly study?: Study;
  readonly analysis?: Analysis;
}

/** A scenario that has been read, and is checked each time that it is built. It never changes. */
export class Scenario {
  constructor(
    readonly document: Document,
    readonly registry: Registry,
    readonly onEvent: (event: RunEvent) => void = () => {},
    readonly overrides: Overrides = {},
    /** Every warning so far, shared with derived scenarios so that each is given once. */
    private readonly warnings: Set<string> = new Set(),
  ) {}

  /** The variables as written, or as overridden. */
  get variables(): Readonly<Record<string, unknown>> {
    const { data } = this.document;
    return { ...(isMap(data) && isMap(data.variables) ? data.variables : {}), ...this.overrides };
  }

  /** The same scenario with other values for some variables. */
  with(overrides: Overrides): Scenario {
    return new Scenario(this.document, this.registry, this.onEvent, { ...this.overrides, ...overrides }, this.warnings);
  }

  /** The same scenario with some of its top-level keys replaced. */
  withSections(sections: Readonly<Record<string, unknown>>): Scenario {
    const document = { ...this.document, data: { ...this.document.data as object, ...sections } };
    return new Scenario(document, this.registry, this.onEvent, this.overrides, this.warnings);
  }

  /** Reads the map at `path` with the scenario's units and variables, and builds no model. `shared` keys are let be. */
  async read<const D extends Declarations>(parameters: D, path: Path, shared: string[] = []): Promise<Arguments<D>> {
    const { reader, problems, data } = await this.#setup();
    problems.settle();
    const written = path.reduce((map: unknown, key) => (map as Record<string, unknown> | undefined)?.[key], data);
    await reader.preload({ type: "object", parameters }, written);
    return reader.fields(parameters, written, path, `"${path.at(-1)}"`, { shared }) as Arguments<D>;
  }

  /** Another scenario with the same plugins: a file, found beside this one, or data. */
  open(source: string | object): Promise<Scenario> {
    const { file } = this.document;
    const located = typeof source === "string" && !isAbsolute(source) ? join(dirname(file), source) : source;
    return openScenario(located, this.registry, this.onEvent, file);
  }

  /** The model, ready to solve, whether or not the scenario has an analysis. */
  async build(options: RunOptions = {}): Promise<Study> {
    const folder = typeof options.out === "string" ? new OutputFolder(options.out) : options.out;
    return Study.build(await this.#setup(), { folder, threads: options.threads, onEvent: this.onEvent });
  }

  /** Builds all that `run` would, and solves nothing. */
  async check(): Promise<Summary> {
    const started = performance.now(), folder = new OutputFolder("results");
    folder.file(SUMMARY_FILE);
    let work = await this.#prepare({ out: folder, threads: 1 });
    if (work.analysis && work.setup.data.stages) {
      work = { ...work, study: await this.build({ out: folder, threads: 1 }) };
    }
    work.study?.rehearse();
    return { ...this.#summary(work, started, performance.now()), status: "checked" };
  }

  /** Solves the model, or runs the analysis. A failure keeps every converged step and summary.json, then is thrown. */
  async run(options: RunOptions = {}): Promise<Run> {
    const started = performance.now();
    const folder = typeof options.out === "string" ? new OutputFolder(options.out) : options.out;
    folder?.file(SUMMARY_FILE);
    const work = await this.#prepare({ ...options, out: folder }), { study, analysis } = work;
    folder?.open();
    const built = performance.now();
    const conclude = (outcome: Partial<Summary>): Summary => {
      const summary = { ...this.#summary(work, started, built), out: folder?.path, ...outcome };
      folder?.write(SUMMARY_FILE, `${JSON.stringify({ ...summary, out: undefined }, null, 2)}\n`);
      return summary;
    };
    try {
      await study?.run();
      const results = await analysis?.run(), history = study?.history ?? analysis?.history ?? { time: [], probes: {} };
      if (analysis?.history) folder?.write(HISTORY_FILE, historyText(history));
      const summary = conclude(results ? { results, time: history.time.at(-1) } : {});
      return { results: summary.results, history, summary, study };
    } catch (thrown) {
      let error = analysis ? placed(thrown, this.document.placeOf(["analysis"])) : thrown;
      try {
        conclude({ status: "failed", reason: error instanceof Error ? error.message : String(error) });
        if (folder && study && error instanceof SolveError) error = this.#savingPoint(error, folder);
      } catch (unwritten) {
        if (!(unwritten instanceof SolveError)) throw unwritten;
      }
      throw error;
    }
  }

  /** Saves the point at which a term failed, if one did, and says so. */
  #savingPoint(error: SolveError, folder: OutputFolder): SolveError {
    if (!error.point) return error;
    const saved = { format: POINT_FORMAT, set: this.overrides, ...error.point() };
    folder.write(POINT_FILE, `${JSON.stringify(saved)}\n`);
    const note = `That point is saved. Replay it: stroma point ${this.document.file} --replay ${
      folder.file(POINT_FILE)
    }`;
    return new SolveError(error.reason, error.hint ? `${error.hint}\n  ${note}` : note);
  }

  #warn = (problem: Problem): void => {
    if (this.warnings.has(formatProblem(problem))) return;
    this.warnings.add(formatProblem(problem));
    this.onEvent({ type: "warning", problem });
  };

  #setup(): Promise<Setup> {
    return Setup.read(this.document, this.overrides, this.registry, this.#warn);
  }

  async #prepare({ out: folder, threads }: { out?: OutputFolder; threads?: number }): Promise<Work> {
    const setup = await this.#setup(), { onEvent } = this;
    if (!setup.data.analysis) return { setup, study: await Study.build(setup, { folder, threads, onEvent }) };
    const instance = await setup.section("analysis");
    setup.problems.settle();
    const { analysis: _, ...data } = setup.data;
    const scenario = new Scenario({ ...this.document, data }, this.registry, onEvent, this.overrides, this.warnings);
    const analysis = instance!.create({ scenario, mesh: setup.scope.mesh, folder, threads });
    await analysis.prepare?.().catch((error) => Promise.reject(placed(error, instance!.place)));
    return { setup, analysis };
  }

  #summary({ setup: { data, scope }, study }: Work, started: number, built: number): Summary {
    const now = performance.now(), seconds = (from: number, to: number) => Math.round(to - from) / 1000;
    const parts = Object.entries(study?.simulation.effort.seconds ?? {}).map((
      [name, spent],
    ) => [name, seconds(0, 1000 * spent)]);
    return {
      format: SUMMARY_FORMAT,
      status: "done",
      title: data.title === undefined ? undefined : String(data.title),
      units: scope.units.system,
      set: this.overrides,
      time: study?.history.time.at(-1),
      results: { ...study?.simulation.findings, ...study?.lastValues },
      counts: study?.counts ?? {},
      timings: {
        build: seconds(started, built),
        solve: seconds(built, now),
        total: seconds(started, now),
        ...Object.fromEntries(parts),
      },
      warnings: [...this.warnings],
      plugins: this.registry.used(),
    };
  }
}

async function readFile(file: string, registry: Registry, warn: (problem: Problem) => void): Promise<Document> {
  const extension = extname(file).slice(1).toLowerCase();
  if (OWN_EXTENSIONS.includes(extension)) return (await import("./read_document.ts")).readDocument(file);
  const known = registry.entries(reader.name).map(({ name }) => name);
  if (!known.includes(extension)) {
    throw new InputError(`No plugin reads .${extension} files.`, {
      place: { file },
      hint: `A model's file ends in one of: ${[...OWN_EXTENSIONS.filter(Boolean), ...known].join(", ")}.`,
    });
  }
  const definition = await registry.load(reader.name, extension, { file });
  const context: ReaderContext & BaseContext = {
    file,
    registry,
    units: new Units(),
    warn: (message, place = { file }) => warn({ message, place }),
    placeOf: () => ({ file }),
  };
  try {
    return await definition.create(instantiate(definition).args, context) as Document;
  } catch (error) {
    throw placed(error, { file });
  }
}

/** Reads a scenario or a foreign model from a file, or takes data, whose own files are found beside `beside`. */
export async function openScenario(
  source: string | object,
  registry: Registry,
  onEvent?: (event: RunEvent) => void,
  beside?: string,
): Promise<Scenario> {
  const warnings = new Set<string>();
  const warn = (problem: Problem) => {
    warnings.add(formatProblem(problem));
    onEvent?.({ type: "warning", problem });
  };
  const document = typeof source === "string"
    ? await readFile(source, registry, warn)
    : documentOf({ format: FORMAT, ...source }, beside);
  return new Scenario(document, registry, onEvent, {}, warnings);
}
