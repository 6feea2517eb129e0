import { csvLine, InputError, type Output, type OutputContext } from "@stroma/sdk";

export const TIMES = {
  type: "list",
  of: { type: "number", unit: "s" },
  optional: true,
  doc: "When to write. Steps land on these times. By default, the last step.",
} as const;

/** Steps land on a time to within rounding. */
const NEARNESS = 1e-9;

/** Writes `rows` under `headers` at each of `times`, with the time in the first column. */
export function tableOutput(
  { file, times }: { file: string; times?: readonly number[] },
  { folder, simulation: { solution } }: OutputContext,
  headers: readonly string[],
  rows: () => number[][],
): Output {
  const repeated = ["time", ...headers].find((header, index, all) => all.indexOf(header) < index);
  if (repeated) throw new InputError(`Two columns would be named "${repeated}".`);
  folder.reserve(file);
  let isStarted = false;
  function write(): void {
    if (!isStarted) folder.write(file, csvLine(["time", ...headers]));
    isStarted = true;
    folder.write(file, rows().map((row) => csvLine([solution.time, ...row])).join(""), { append: true });
  }
  return {
    times,
    step() {
      if (times?.some((time) => Math.abs(time - solution.time) <= NEARNESS * Math.abs(time))) write();
    },
    finish({ isComplete }) {
      if (!times && isComplete) write();
    },
    save: () => isStarted,
    restore: (saved: boolean) => void (isStarted = saved),
  };
}
