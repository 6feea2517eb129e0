#!/usr/bin/env node
// The command that npm installs. It hands over to the Deno that was installed with it.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const host = dirname(dirname(fileURLToPath(import.meta.url)));
const wrapper = createRequire(import.meta.url).resolve("deno/bin.cjs");
const binary = join(dirname(wrapper), process.platform === "win32" ? "deno.exe" : "deno");
const [program, ...first] = existsSync(binary) ? [binary] : [process.execPath, wrapper];
const flags = ["-A", "--no-prompt", "--node-modules-dir=none", "--config", join(host, "deno.json")];
const args = [...first, "run", ...flags, join(host, "core", "cli", "main.ts"), ...process.argv.slice(2)];
// The package's package.json is for npm alone.
const env = { ...process.env, DENO_NO_PACKAGE_JSON: "1" };

if (process.execve && process.platform !== "win32") process.execve(program, [program, ...args], env);
const child = spawn(program, args, { stdio: "inherit", env });
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code) => process.exit(code ?? 1));
