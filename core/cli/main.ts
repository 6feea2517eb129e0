import { HOST_FOLDER } from "../host/files.ts";
import { stroma } from "./program.ts";
import { systemTerminal } from "./terminal.ts";

// `deno task` moves to the checkout, and leaves the shell's folder in INIT_CWD.
const shellFolder = Deno.env.get("INIT_CWD");
if (shellFolder && Deno.cwd() === HOST_FOLDER) Deno.chdir(shellFolder);

Deno.exit(await stroma(Deno.args, systemTerminal()));
