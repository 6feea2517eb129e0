import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { InputError, readTable } from "@stroma/sdk";
import { inFolder, scenarioOf } from "../core/scenario/support.ts";

const SCENARIO = `
mesh: { type: rectangle, size: [3, 4], cells: [1, 2] }
regions: { body: { physics: diffusion } }
conditions: [{ on: all, set: { c: t * y } }]
stages: [{ until: 2, steps: 1 }]
outputs:`;

Deno.test("profiles and fields are written at the times asked for", () =>
  inFolder(async (out) => {
    await scenarioOf(`${SCENARIO}
  - { type: profile, from: [0, 0], to: [3, 4], points: 3, values: { twice: 2 * c }, times: [0.5, 2] }
  - { type: fields, values: c, nodes: top }
  - { type: fields, values: [c, flux], cells: all, times: 0.25, file: cells.csv }`).run({ out });
    for (
      const [file, column, expected] of [
        ["history", "time", [0, 0.25, 0.5, 2]],
        ["profile", "time", [0.5, 0.5, 0.5, 2, 2, 2]],
        ["profile", "distance", [0, 2.5, 5, 0, 2.5, 5]],
        ["profile", "twice", [0, 2, 4, 0, 8, 16]],
        ["fields", "c", [8, 8]],
        ["cells", "c", [0.25, 0.75]],
        ["cells", "flux.y", [-0.25, -0.25]],
      ]
    ) {
      const found = readTable(`${out}/${file}.csv`).column(column);
      assertEquals(found.length, expected.length, `${file} ${column}`);
      found.forEach((value, i) => assertAlmostEquals(value, expected[i], 1e-12, `${file} ${column}`));
    }
  }));

Deno.test("outputs that cannot be written are refused before solving", async () => {
  for (
    const [outputs, message] of [
      ["{ type: profile, from: [0, 0], to: [0, 9], values: { c: c } }", "outside the mesh"],
      ["{ type: fields, values: flow }", 'no result "flow"'],
      ["{ type: fields, values: c, file: history.csv }", "Two outputs"],
      ["{ type: fields, values: c, file: summary.json }", "Two outputs"],
      ["{ type: fields, values: c, file: ../c.csv }", "inside the output folder"],
    ]
  ) await assertRejects(() => scenarioOf(`${SCENARIO} [${outputs}]`).check(), InputError, message);
});
