import { type Define, defineAll } from "./program.ts";

const SUBCOMMANDS = ["new", "check", "list", "info", "pack", "index", "add", "update", "remove"];

export const define: Define = async (program, session) => {
  const plugin = program.command("plugin").description("write, check, share and install plugins");
  await defineAll(SUBCOMMANDS.map((name) => `plugin_${name}`), plugin, session);
};
