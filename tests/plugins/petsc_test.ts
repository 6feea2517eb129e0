import { assert, assertAlmostEquals, assertEquals, assertLess, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { finish, Lab, ROOT } from "../support/cli.ts";

function isFile(path: string) {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

const MPIRUN = (Deno.env.get("PATH") ?? "").split(":").map((bin) => join(bin, "mpirun"))
  .find((path) => isFile(path) && isFile(join(path, "../../lib/libpetsc.so")));
const NEEDS_PETSC = { ignore: !MPIRUN };

function launch(lab: Lab, ranks: number, args: string[], env = {}) {
  const stroma = [Deno.execPath(), "run", "-A", "--config", join(ROOT, "deno.json"), join(ROOT, "core/cli/main.ts")];
  const [program, ...words] = [
    ...ranks ? [MPIRUN!, "-n", String(ranks)] : [],
    ...stroma,
    "run",
    ...args,
    "--no-report",
  ];
  const options = { args: words, cwd: lab.root, env: { STROMA_HOME: lab.home, INIT_CWD: "", NO_COLOR: "1", ...env } };
  return finish(new Deno.Command(program, { ...options, stdin: "null", stdout: "piped", stderr: "piped" }).spawn());
}

const TIGHT = { newton: { tolerance: 1e-7 } };
const BOX = { type: "box", size: [2, 1, 1], cells: [6, 3, 3] };

const SCENARIOS = {
  solid: {
    mesh: BOX,
    regions: {
      bar: {
        physics: "solid",
        solid: { type: "viscoelastic", elastic: { type: "neo-hookean", E: 1, nu: 0.3 }, terms: [{ g: 1, tau: 1 }] },
      },
    },
    conditions: [{ on: "left", fix: "u" }, { on: "top", pressure: "0.02 * t" }, { symmetry: "back" }, {
      on: "right",
      force: [1e-3, 0, 0],
    }],
    probes: {
      tip: { at: [2, 0, 1], value: "u.z" },
      inner: { at: [1.7, 0.4, 0.8], value: "stress.xx" },
      held: { on: "left", value: "reaction.z" },
    },
  },
  biphasic: {
    mesh: BOX,
    regions: {
      plug: {
        physics: "biphasic",
        solid_fraction: 0.2,
        solid: { type: "holmes-mow", E: 1, nu: 0.1, beta: 1 },
        permeability: { type: "constant", k: 0.1 },
      },
    },
    conditions: [{ on: "bottom", fix: "u" }, { on: "top", set: { "u.z": "-0.05 * t" } }, { on: "right", fix: "p" }],
    probes: { pressure: { at: [0.3, 0.5, 0.5], value: "p" }, volume: { on: "all", value: "J", reduce: "integral" } },
  },
  fluid: {
    mesh: { type: "rectangle", size: [3, 1], cells: [12, 6] },
    regions: {
      channel: { physics: "fluid", density: 1, pressure: { K: 1e6 }, viscosity: { mu: 0.05 } },
    },
    conditions: [{ on: ["top", "bottom"], fix: "v" }, {
      on: "left",
      set: { "v.x": "2 * t * y * (1 - y)", "v.y": 0 },
    }, { on: "right", fix: "e" }],
    probes: { speed: { at: [1.5, 0.5], value: "v.x" } },
  },
};

const labOf = (scenario: object) =>
  new Lab({ "a.json": { format: 1, stages: [{ until: 2, steps: 2 }], solver: TIGHT, ...scenario } });

async function assertSameResults(scenario: object, runs: [ranks: number, method?: string][]) {
  using lab = labOf(scenario);
  await lab.run("run", "./a.json", "--no-report");
  const expected: Record<string, number> = lab.json("a.out/summary.json").results;
  for (const [ranks, method = "auto"] of runs) {
    const { code, stdout, stderr } = await launch(lab, ranks, ["a.json"], {
      PETSC_OPTIONS: `-stroma_method ${method}`,
    });
    assertEquals([code, stdout.match(/done in/g)?.length], [0, 1], stderr);
    const { results, plugins } = lab.json("a.out/summary.json");
    assert(plugins.some(({ name }: { name: string }) => name === "petsc"));
    for (const [name, value] of Object.entries(expected)) {
      assertAlmostEquals(results[name] / value, 1, 1e-6, `${name} on ${ranks}`);
    }
    if (ranks === 1) continue;
    const pieces = [...lab.read("a.out/results_0002.pvtu").matchAll(/Source="(.*?)"/g)].map(([, file]) =>
      lab.read(`a.out/${file}`)
    );
    const cells = pieces.map((piece) => Number(/NumberOfCells="(\d+)"/.exec(piece)![1]));
    assertEquals([cells.length, cells.reduce((a, b) => a + b)], [ranks, lab.json("a.out/summary.json").counts.cells]);
    assertLess(Math.max(...cells), 1.5 * Math.min(...cells));
  }
}

Deno.test(
  "a solid with history, loads and constraints is the same on 1, 2 and 4 ranks",
  NEEDS_PETSC,
  () => assertSameResults(SCENARIOS.solid, [[1], [2, "multigrid"], [4]]),
);

Deno.test(
  "a porous solid is the same on 1, 2 and 4 ranks",
  NEEDS_PETSC,
  () => assertSameResults(SCENARIOS.biphasic, [[1], [2, "field-split"], [4]]),
);

Deno.test(
  "a flow is the same on 1, 2 and 4 ranks",
  NEEDS_PETSC,
  () => assertSameResults(SCENARIOS.fluid, [[1], [2], [4]]),
);

Deno.test(
  "a failure on one rank, bad input and checkpoints each end all ranks with one message",
  NEEDS_PETSC,
  async () => {
    const { solid } = SCENARIOS,
      melting = { type: "formula", energy: "(I1 - 3) / 2 - log(J) * sqrt(if(X.x > 1.7, 1.5 - t, 1))" };
    const cases: [object, string[], number, string][] = [
      [
        { regions: { bar: { physics: "solid", solid: melting } }, stages: [{ until: 2, steps: 1, min_step: 2 }] },
        [],
        1,
        "sqrt of",
      ],
      [{ mesh: { ...BOX, cels: 1 } }, [], 2, "cels"],
      [{}, ["--resume"], 2, "Checkpoints do not work"],
    ];
    for (const [change, args, status, message] of cases) {
      using lab = labOf({ ...solid, ...change });
      const { code, stderr } = await launch(lab, 2, ["a.json", ...args]);
      assertEquals([code, stderr.match(/error/g)?.length], [status, 1], stderr);
      assertStringIncludes(stderr, message);
    }
  },
);

Deno.test("without PETSc the user is told how to install it", async () => {
  using lab = labOf({ ...SCENARIOS.solid, solver: { linear: "petsc" } });
  const { code, stderr } = await launch(lab, 0, ["a.json"], { PETSC_DIR: lab.root });
  assertEquals(code, 2, stderr);
  assertStringIncludes(stderr, "conda-forge");
});
