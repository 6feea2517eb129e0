import { dirname, isAbsolute, join, normalize, sep } from "node:path";
import { InputError, SolveError } from "../errors.ts";

/** Lists the files that a run wrote, one a line, so that the next run removes those and no others. */
const LEDGER = ".stroma-files";
const LEDGER_HEADER = "stroma files, format 1";

function staysInside(name: string): boolean {
  const parts = normalize(name).split(sep);
  return !isAbsolute(name) && !parts.includes("..") && parts[0] !== "." && !/[\n\0]/.test(name) && name !== LEDGER;
}

function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

/** Where a run's results go. */
export class OutputFolder {
  readonly #claimed = new Set<string>();
  #isOpen = false;

  /** `named` holds the paths that the user gave for single files, by their role, such as "log". */
  constructor(readonly path: string, readonly named: Readonly<Record<string, string | undefined>> = {}) {}

  /** The path at which to write `name`. Ask before writing: it is how a rerun knows the file for a result. */
  file(name: string): string {
    if (!staysInside(name)) throw new InputError(`The result file "${name}" must lie inside the output folder.`);
    const clean = normalize(name);
    if (this.#isOpen && !this.#claimed.has(clean)) this.#record(clean);
    this.#claimed.add(clean);
    return join(this.path, clean);
  }

  /** Like `file`, but refuses a name that something else in this run already uses. */
  reserve(name: string): string {
    if (!this.#claimed.has(normalize(name))) return this.file(name);
    throw new InputError(`Two outputs write to "${name}".`, { hint: "Give each its own file." });
  }

  /** Writes or extends the text file `name`. */
  write(name: string, text: string, options: { append?: boolean } = {}): void {
    const path = this.file(name);
    try {
      Deno.writeTextFileSync(path, text, options);
    } catch (error) {
      throw new SolveError(`Cannot write ${path}: ${(error as Error).message}`, "Is the disk full?");
    }
  }

  /** Makes the folder and removes the last run's results. Until then nothing is touched, so bad input loses nothing. */
  open(): void {
    if (this.#isOpen) return;
    try {
      const previous = this.#previous();
      for (const name of this.#claimed) if (!previous.includes(name)) this.#refuseForeign(name);
      Deno.mkdirSync(this.path, { recursive: true });
      for (const name of previous) this.#remove(name);
      Deno.writeTextFileSync(join(this.path, LEDGER), `${LEDGER_HEADER}\n`);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`Cannot write results to ${this.path}: ${(error as Error).message}`, {
        hint: "Choose another folder with --out.",
      });
    }
    this.#isOpen = true;
    for (const name of this.#claimed) this.#record(name);
  }

  #previous(): string[] {
    const ledger = join(this.path, LEDGER);
    const [header, ...names] = statOf(ledger) ? Deno.readTextFileSync(ledger).split("\n") : [];
    return header === LEDGER_HEADER ? names.filter(staysInside) : [];
  }

  #remove(name: string): void {
    const parts = name.split(sep);
    const stats = parts.map((_, i) => statOf(join(this.path, ...parts.slice(0, i + 1))));
    const isPlainFile = stats.pop()?.isFile && stats.every((folder) => folder?.isDirectory);
    if (isPlainFile) Deno.removeSync(join(this.path, name));
  }

  #refuseForeign(name: string): void {
    if (!statOf(join(this.path, name))) return;
    throw new InputError(`${join(this.path, name)} is in the way, and no earlier run wrote it.`, {
      hint: "Move it, or choose another folder with --out.",
    });
  }

  #record(name: string): void {
    this.#refuseForeign(name);
    if (name.includes(sep)) Deno.mkdirSync(dirname(join(this.path, name)), { recursive: true });
    Deno.writeTextFileSync(join(this.path, LEDGER), `${name}\n`, { append: true });
  }
}

/** One line of CSV. Numbers keep full precision. Text is quoted where needed, and no spreadsheet runs it as a formula. */
export function csvLine(cells: readonly (string | number)[]): string {
  const written = cells.map((cell) => {
    if (typeof cell === "number") return String(cell);
    const inert = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
    return /^[\p{L}\p{N}_.]+$/u.test(inert) ? inert : `"${inert.replaceAll('"', '""')}"`;
  });
  return `${written.join(",")}\n`;
}
