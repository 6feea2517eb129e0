import { assert, assertEquals, assertRejects } from "@std/assert";
import { SolveError } from "../../core/mod.ts";
import { check, scenario, THICK_NAMES, THICK_WALL, THIN_NAMES, THIN_WALL, worst } from "../support/soft_tissue.ts";

const COARSE = { n_theta: 32, n_z: 30 };
const STRETCHES = ["hoop_stretch", "radial_stretch", "axial_stretch"];
const OPPOSITE = STRETCHES.map((name) => `opposite_${name}`);

Deno.test("Figs. 4-7: the thick and the thin wall", async () => {
  for (
    const [name, names, rows, limit] of [["cylinder", THICK_NAMES, THICK_WALL, 0.01], [
      "thin-wall",
      THIN_NAMES,
      THIN_WALL,
      1e-5,
    ]]
  ) {
    const wall = await scenario(`artery/${name}`);
    for (const [variables, expected] of rows) {
      check(
        `${name} ${JSON.stringify(variables)}`,
        worst((await wall.with(variables).run()).results, names, expected),
        limit,
      );
    }
  }
});

Deno.test("the cylinder's growth is unbounded past its limits", async () => {
  const wall = await scenario("artery/cylinder");
  for (const variables of [{ pressure: 2 }, { loss: 0.75 }]) {
    await assertRejects(() => wall.with(variables).run(), SolveError, "growth is unbounded");
  }
});

Deno.test("Fig. 8 b on 38,400 cells", async () => {
  const { results, summary: { counts } } = await (await scenario("artery/aneurysm")).run();
  check("stretches", worst(results, STRETCHES, [2.5, 1.44, 1.5]), 0.05);
  check("iterations per step", counts.iterations / counts.steps, 5);
  assertEquals([counts.cells, counts.cutBacks], [38400, 0]);
});

Deno.test("Newton's method converges quadratically on the aneurysm", async () => {
  const { simulation, stages } = await (await scenario("artery/aneurysm")).with({ n_theta: 16, n_z: 30 }).build();
  let newton;
  const scheme = {
    begin() {
      newton = simulation.newton({}, { method: "newton", tolerance: 1e-7, linearTolerance: 1e-10 });
      return () => (newton.solve(), newton.iterations.length);
    },
  };
  simulation.run([stages[0], { ...stages[1], until: 1.1, steps: 1, scheme }]);
  simulation.close();
  const sizes = newton.iterations.map(({ ratios }) => ratios.u).filter((size) => size > 0);
  console.log(`corrections: ${sizes.map((size) => size.toExponential(1)).join(", ")}`);
  const [a, b, c] = sizes.slice(-3);
  check("2 minus the order", 2 - Math.log(c / b) / Math.log(b / a), 0.2);
});

Deno.test("Fig. 8 c, and d-e on fewer cells", async () => {
  const free = await (await scenario("artery/aneurysm-free")).run();
  check("c", worst(free.results, [...STRETCHES, "length_mm"], [2.41, 1.33, 1.11, 9.85]), 0.05);
  const asymmetric = (await scenario("artery/aneurysm-asymmetric")).with(COARSE),
    names = [...STRETCHES, ...OPPOSITE];
  check("d", worst((await asymmetric.run()).results, names, [2.29, 1.35, 0.65, 1.17, 1.3, 0.78]), 0.05);
  const hypertensive = await asymmetric.with({ loss: 0.35, pressure: 1.5 }).run();
  check("e", worst(hypertensive.results, names, [1.87, 2.18, 0.65, 1.42, 2.1, 0.71]), 0.05);
});

Deno.test("Fig. 9, axisymmetric: as the fibres turn, the middle goes from shortening to lengthening", async () => {
  const probes = { end: { at: ["a + h / 2", 0, "L / 60"], value: "norm(F_h * [0, 0, 1])" } };
  const tube = (await scenario("artery/aneurysm")).with({ ...COARSE, n_theta: 24 }).withSections({ probes }), ends = [];
  for (const reorientation of [1, 4 / 3, 5 / 3]) ends.push((await tube.with({ reorientation }).run()).results.end);
  console.log(`The axial stretch at the ends is ${ends.map((end) => end.toFixed(2)).join(", ")}`);
  assert(ends[0] > 1 && ends[0] > ends[1] && ends[1] > ends[2] && ends[2] < 1);
});
