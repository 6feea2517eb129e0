import { join } from "node:path";
import { listFolder, stat } from "../../../core/host/files.ts";

export function manifest(name: string, more: object = {}) {
  return { name, version: "1.0.0", sdk: "^1", ...more };
}

/** A plugin whose command, of the same name, runs `body` with `words`, `print` and `out` in scope. */
export function commandPlugin(name: string, body: string, more: object = {}, head = "") {
  return {
    "plugin.json": manifest(name, { provides: [{ kind: "command", name }], ...more }),
    "mod.ts": `import { command } from "@stroma/sdk"; ${head}
export default command({ name: "${name}", doc: "For tests.", arguments: { words: { doc: "", many: true, required: false } },
  options: { scenario: { doc: "", type: "scenario" } },
  async run({ words }, { print, out, registry }) {
    ${body}
  },
});`,
  };
}

export function libraryPlugin(name: string, version: string, dependencies = {}) {
  return { "plugin.json": manifest(name, { version, dependencies }), "mod.ts": `export const version = "${version}";` };
}

/** Every file under the paths, with its text. */
export function snapshot(...paths: string[]): Record<string, string> {
  return Object.assign(
    {},
    ...paths.filter(stat).map((path) =>
      stat(path)!.isFile
        ? { [path]: Deno.readTextFileSync(path) }
        : snapshot(...listFolder(path).map(({ name }) => join(path, name)))
    ),
  );
}

/** Serves a folder on the loopback interface, and counts its requests. */
export function serve(folder: string) {
  const state = { requests: 0 };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    state.requests++;
    const file = join(folder, decodeURIComponent(new URL(url).pathname));
    return stat(file)?.isFile ? new Response(Deno.readFileSync(file)) : new Response(null, { status: 404 });
  });
  const host = `127.0.0.1:${server.addr.port}`;
  let stopped: Promise<void> | undefined;
  const stop = () => stopped ??= server.shutdown();
  return { host, url: `http://${host}`, state, stop, [Symbol.asyncDispose]: stop };
}

export function git(folder: string, ...args: string[]) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
  const { success, stderr } = new Deno.Command("git", { args: [...identity, ...args], cwd: folder }).outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
}

export const hasGit = (() => {
  try {
    return new Deno.Command("git", { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
})();
