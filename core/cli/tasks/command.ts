import type { Task } from "../../host/messages.ts";
import { OutputFolder } from "../../scenario/output_folder.ts";
import { loadCommand } from "./usage.ts";

export interface CommandInput {
  readonly name: string;
  readonly values: Readonly<Record<string, unknown>>;
  readonly out: string;
}

export interface CommandEvent {
  readonly to: "print" | "note" | "progress";
  readonly text: string;
}

/** Runs a plugin's command. */
const runCommand: Task<CommandInput, void, CommandEvent> = async ({ name, values, out }, { registry, emit }) => {
  const command = await loadCommand(name, registry);
  await command.run(values, {
    registry,
    out: new OutputFolder(out),
    print: (line) => emit({ to: "print", text: `${line}` }),
    warn: (message) => emit({ to: "note", text: `warning: ${message}` }),
    progress: (line) => emit({ to: "progress", text: `${line}` }),
    scenarios: () => import("../../scenario/run.ts"),
  });
};

export default runCommand;
