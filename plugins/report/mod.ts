import { command } from "@stroma/sdk";
import { html } from "./run_report.ts";
import { rewrite } from "./rewrite.ts";

export default [
  html,
  command({
    name: "report",
    doc: "Writes the report of a run or a sweep again, without solving anything.",
    arguments: { results: { doc: "The folder of results", type: "output" } },
    options: { data: { doc: "Measurements to draw: the time, and columns named after probes", type: "input" } },
    run: ({ results, data }, context) => rewrite(results, data, context),
  }),
];
