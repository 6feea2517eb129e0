import { assertAlmostEquals, assertRejects } from "@std/assert";
import { InputError } from "@stroma/sdk";
import { loadScenario } from "../../core/mod.ts";
import { blocksOf, cube, records } from "../support/febio.ts";
import { registry } from "../support/flows.ts";

const material = (more = "") =>
  `<material id="1" name="gel" type="fluid"><density>2</density><k>1e6</k>${more}
<viscous type="Newtonian fluid"><mu>3</mu></viscous></material>`;
const still = (set, axes) =>
  `<bc type="zero fluid velocity" node_set="${set}">${
    [...axes].map((axis) => `<w${axis}_dof>1</w${axis}_dof>`).join("")
  }</bc>`;
const onTop = (tag, type, body) => `<${tag} type="${type}" surface="top">${body}</${tag}>`;
const drained = (set) => `<bc type="zero fluid dilatation" node_set="${set}"/>`;

/** The records of the top corner and of the cell, at t = 1. */
async function run(changes, node, element, analysis = "STEADY-STATE", rhoi = 0) {
  const folder = Deno.makeTempDirSync();
  const Control = `<analysis>${analysis}</analysis><time_steps>2</time_steps><step_size>0.5</step_size>
<solver type="fluid"><rhoi>${rhoi}</rhoi><vtol>1e-8</vtol></solver>`;
  try {
    const model = cube({ Control, Material: material(), Output: records(node, element), ...changes }, "fluid");
    Deno.writeTextFileSync(`${folder}/m.feb`, model);
    await (await loadScenario(`${folder}/m.feb`, { registry })).run({ out: `${folder}/out` });
    return ["n", "e"].flatMap((name) =>
      blocksOf(Deno.readTextFileSync(`${folder}/${name}.txt`)).at(-1).rows[0].slice(1)
    );
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function assertAll(actual, expected) {
  expected.forEach((value, k) => assertAlmostEquals(actual[k], value, 1e-4, `value ${k + 1}`));
}

Deno.test("an FEBio traction shears a film against tangential damping", async () => {
  const Boundary = still("every", "yz") + still("base", "x") + drained("every");
  const Loads = onTop("surface_load", "fluid viscous traction", '<scale lc="1">2</scale><traction>4,0,0</traction>') +
    onTop("surface_load", "fluid tangential damping", "<penalty>1</penalty>");
  assertAll(await run({ Boundary, Loads }, "nfvx", "fsxz;fwy;fdxz;fs1"), [2, 6, 2, 1, 6]);
});

Deno.test("an FEBio body force points the other way, under each elastic law", async () => {
  const Boundary = still("every", "xy") + still("base", "z") + onTop("bc", "fluid pressure", "<pressure>1</pressure>");
  const Loads = '<body_load type="fluid body force"><force>0,0,10</force></body_load>';
  for (const law of ["linear", "nonlinear", "log-nonlinear"]) {
    const [, p] = await run({ Material: material(`<elastic type="${law}"/>`), Boundary, Loads }, "ef", "fp");
    assertAlmostEquals(p, 1 + 2 * 10 / 2, 1e-3, law);
  }
});

Deno.test("an FEBio resistance meets the flow that a pressure drives", async () => {
  const Boundary = still("every", "xy") +
    onTop("bc", "fluid resistance", "<R>4</R><pressure_offset>2</pressure_offset>") +
    '<bc type="prescribed fluid dilatation" node_set="base"><value>-1e-5</value></bc>';
  assertAll(await run({ Boundary }, "nfvz", "fp"), [2, 10]);
});

Deno.test("as in FEBio, a prescribed velocity lags under generalized-alpha, and wins over a fixed one", async () => {
  const Boundary = '<bc type="prescribed fluid velocity" node_set="every"><dof>wx</dof><value lc="1">4</value></bc>' +
    still("every", "xyz") + drained("every");
  assertAll(await run({ Boundary }, "nfvx", "fvx", "DYNAMIC", 1), [3, 2]);
  await assertRejects(() => run({ Boundary }, "nfvx", "fp", "DYNAMIC", 2), InputError, "<rhoi> must be");
});
