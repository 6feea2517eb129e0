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

/** A solid law of a few lines, whose energy is that of the neo-Hookean solid times `factor`. */
export function lawPlugin(name: string, version = "1.0.0", factor = 1) {
  const citation = {
    author: "Bonet, J. and Wood, R. D.",
    title: "Nonlinear Continuum Mechanics for Finite Element Analysis",
    year: 2008,
  };
  return {
    "plugin.json": manifest(name, {
      version,
      dependencies: { solid: "^1" },
      provides: [{ kind: "solid-law", name }],
      citation,
    }),
    "mod.ts": `import { hyperelastic } from "@stroma/solid";

export default hyperelastic({
  name: "${name}",
  parameters: {
    mu: { unit: "Pa", above: 0, typical: 1e5, doc: "Shear modulus" },
    lambda: { unit: "Pa", typical: 4e5, doc: "Lamé's first parameter" },
  },
  energy: "${factor} * (mu/2 * (I1 - 3) - mu * log(J) + lambda/2 * log(J)^2)",
});
`,
  };
}

/** A unit cube with fixed sides, stretched to 1.2. */
export function pullScenario(law: string, range = "^1") {
  return `format: 1
units: mm-N-s
plugins: { ${law}: "${range}" }
variables: { mu: 1 }
mesh: { type: box, size: [1, 1, 1], cells: [1, 2, 1] }
regions: { cube: { physics: solid, solid: { type: ${law}, mu: mu, lambda: 2 } } }
conditions:
  - { on: all, fix: [u.x, u.z] }
  - { on: base, fix: u.y }
  - { on: lid, set: { u.y: 0.2 * t } }
sets: { base: { faces: "near(y, 0)" }, lid: { faces: "near(y, 1)" } }
stages: [{ steady: true }]
probes: { force: { on: lid, value: reaction.y } }
`;
}

/** The force in `pullScenario`, by differentiating the energy by hand. */
export function pullForce(mu = 1) {
  return mu * (1.2 - 1 / 1.2) + 2 * Math.log(1.2) / 1.2;
}
