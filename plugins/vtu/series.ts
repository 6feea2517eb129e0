import { type OutputFolder, SolveError } from "@stroma/sdk";
import { escapeXml } from "./grid_file.ts";

const HEADER = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n<Collection>\n';
const FOOTER = "</Collection>\n</VTKFile>\n";
const CHARACTERS_PER_WRITE = 1 << 24;

/** A .pvd file and its steps. A step is listed only once it is whole, so the series opens however the run ends. */
export class Series {
  #count = 0;

  constructor(readonly folder: OutputFolder, readonly name: string) {
    folder.reserve(`${name}.pvd`);
  }

  add(time: number, parts: string[]): void {
    const { folder, name } = this, file = `${name}_${String(this.#count).padStart(4, "0")}.vtu`;
    let pending = "", append = false;
    parts.forEach((part, i) => {
      pending += part;
      if (pending.length < CHARACTERS_PER_WRITE && i < parts.length - 1) return;
      folder.write(file, pending, { append });
      [pending, append] = ["", true];
    });
    const entry = `<DataSet timestep="${time}" file="${escapeXml(file.replace(/.*[/\\]/, ""))}"/>\n${FOOTER}`;
    if (this.#count++ === 0) folder.write(`${name}.pvd`, HEADER + entry);
    else overwriteFooter(folder.file(`${name}.pvd`), entry);
  }
}

function overwriteFooter(path: string, text: string): void {
  try {
    using file = Deno.openSync(path, { write: true });
    const start = file.seekSync(-FOOTER.length, Deno.SeekMode.End), bytes = new TextEncoder().encode(text);
    try {
      for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
    } catch (error) {
      // The old footer needs no new space, so even a full disk leaves the list whole.
      file.truncateSync(start + FOOTER.length);
      file.seekSync(start, Deno.SeekMode.Start);
      file.writeSync(new TextEncoder().encode(FOOTER));
      throw error;
    }
  } catch (error) {
    throw new SolveError(`Cannot write ${path}: ${(error as Error).message}`, "Is the disk full?");
  }
}
