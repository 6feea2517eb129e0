import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { InputError, loadScenario, SolveError } from "../../core/mod.ts";
import { ROOT } from "../support/cli.ts";
import { ARMSTRONG, CONFINED, MOW, UNCONFINED } from "../support/grillo2015.ts";
import { tangentError } from "../support/models.ts";
import { assertMatchesTable } from "../support/tables.ts";

const cartilage = (name: string) => loadScenario(`${ROOT}/scenarios/cartilage/${name}.yaml`);
const run = async (data: object) => (await loadScenario(data)).run();

const TISSUE = {
  physics: "biphasic",
  solid_fraction: 0.2,
  solid: { type: "holmes-mow", lambda: "0.11 MPa", mu: "0.1122 MPa", beta: 0.76 },
  permeability: { type: "holmes-mow", k0: "2.519e-3 mm^4/(N s)", M: 4.638, alpha: 0.0848 },
};

const column = (tissue: object, conditions: object[], stages: object[], mesh: object = {}) => ({
  units: "mm-N-s",
  mesh: { type: "line", size: [2], cells: [30], cell: "line3", grade: { right: 10 }, ...mesh },
  regions: { tissue: { ...TISSUE, ...tissue } },
  conditions: [{ on: "left", fix: "u.x" }, ...conditions],
  stages,
  probes: {
    axial_stress_MPa: { on: "left", value: "-reaction.x" },
    bottom_pressure_MPa: { at: [0], value: "p" },
    mid_displacement_mm: { at: [1], value: "u.x" },
    top: { at: [2], value: "u.x" },
  },
});

Deno.test("unconfined compression matches its table, early and on to equilibrium", async () => {
  const scenario = await cartilage("unconfined");
  for (const t_end of [100, 50000]) {
    assertMatchesTable((await scenario.with({ t_end }).run()).history, UNCONFINED, 0.005);
  }
});

Deno.test("confined compression matches its table", async () => {
  assertMatchesTable((await (await cartilage("confined")).run()).history, CONFINED, 0.01);
});

Deno.test("at a strain of 1e-5, unconfined compression follows Armstrong et al. (1984)", async () => {
  const scenario = (await cartilage("unconfined")).with({ uT: 2e-5, tu: 1e-3 });
  const table = ARMSTRONG.replace("axial", "nominal");
  for (const t_end of [2000, 20000]) {
    assertMatchesTable((await scenario.with({ t_end }).run()).history, table, 0.005, 100);
  }
});

Deno.test("at a strain of 1e-5, confined compression follows Mow et al. (1980)", async () => {
  const conditions = [{ on: "right", fix: "p" }, { on: "right", set: { "u.x": "-2e-5 * min(t / 500, 1)" } }];
  const { history } = await run(column({}, conditions, [{ until: 2000, tolerance: 1e-4, times: [500] }]));
  assertMatchesTable(history, MOW, 0.005, 100);
});

Deno.test("mm-N-s and m-N-s give the same answer in the same iterations", async () => {
  const [mm, m] = await Promise.all(["mm-N-s", "m-N-s"].map((units) =>
    run({
      units,
      variables: { R: "3 mm", H: "1 mm", load: "20 kPa" },
      mesh: { type: "rectangle", axisymmetric: true, size: ["R", "H"], cells: [8, 4] },
      regions: { tissue: TISSUE },
      conditions: [
        { on: "left", fix: "u.x" },
        { on: "bottom", fix: "u" },
        { on: "right", fix: "p" },
        { on: "top", pressure: "load * min(t / 50, 1)" },
      ],
      stages: [{ until: 300, tolerance: 3e-3, times: [50] }],
      probes: { strain: { at: [0, "H"], value: "u.y / H" }, support: { at: [0, 0], value: "p / load" } },
    })
  ));
  for (const name of ["strain", "support"]) assertAlmostEquals(m.results[name] / mm.results[name], 1, 1e-6);
  assertEquals(m.summary.counts.steps, mm.summary.counts.steps);
  assertEquals(m.summary.counts.iterations, mm.summary.counts.iterations);
});

for (const cell of ["hex8", "hex20", "tet10"]) {
  Deno.test(`${cell}: the tangent with loads, flux and gravity equals differences`, async () => {
    const { study } = await run({
      units: "mm-N-s",
      mesh: { type: "box", size: [1, 1, 1], cells: [1, 1, 1], cell },
      regions: { tissue: { ...TISSUE, solid_density: 2e-3, fluid_density: 1e-3 } },
      conditions: [
        { on: "bottom", fix: "u" },
        { on: "top", pressure: "0.02 * (1 + x)" },
        { on: "right", flux: 1e-4 },
        { on: "left", traction: [0, 0.005, 0], area: "current" },
        { "body-force": [1, 0, -9] },
      ],
      stages: [{ until: 100, steps: 2 }],
    });
    assertLess(tangentError(study!.simulation), 1e-7);
  });
}

Deno.test("steady permeation and hydrostatic pressure follow Darcy's law", async () => {
  const stiff = {
    solid: { type: "linear-elastic", E: 1, nu: 0 },
    strain: "small",
    permeability: { type: "formula", k: 0.01 },
  };
  const flow = await run(column(stiff, [{ on: "right", fix: "p" }, { on: "left", flux: -0.003 }], [{ steady: true }]));
  assertAlmostEquals(flow.results.bottom_pressure_MPa, 0.003 * 2 / 0.01, 1e-9);
  const heavy = { ...stiff, solid_density: 3, fluid_density: 1 };
  const rest = await run(column(heavy, [{ on: "right", fix: "p" }, { "body-force": [-0.01] }], [{ steady: true }]));
  assertAlmostEquals(rest.results.bottom_pressure_MPa, 0.02, 1e-9);
  // The skeleton carries its buoyant weight: 0.2 (3 - 1) g H^2 / (2 E).
  assertAlmostEquals(rest.results.top, -0.008, 1e-9);
});

Deno.test("closing pores end the run with the place and the cause", async () => {
  const soft = { solid: { type: "neo-hookean", E: 1, nu: 0 }, permeability: { type: "constant", k: 1e3 } };
  const conditions = [{ on: "right", fix: "p" }, { on: "right", set: { "u.x": "-1.8 * t" } }];
  const error = await assertRejects(
    () => run(column(soft, conditions, [{ until: 1, steps: 10 }], { cells: [4] })),
    SolveError,
    "the pores close",
  );
  assert(/beyond t = 0\.88/.test(error.message) && /cell \d/.test(error.message), error.message);
});

Deno.test("a steady pressure that nothing fixes, and Taylor-Hood on linear cells, are reported", async () => {
  await assertRejects(() => run(column({}, [], [{ steady: true }])), SolveError, "take any constant pressure");
  await assertRejects(
    () => run(column({ elements: "taylor-hood" }, [], [{ until: 1 }], { cell: "line2" })),
    InputError,
    "quadratic",
  );
});
