import { assertAlmostEquals, assertRejects } from "@std/assert";
import { InputError, Mesh } from "@stroma/sdk";
import { loadScenario } from "../../core/mod.ts";
import { registry } from "../core/scenario/support.ts";

async function solve(mesh, physics, conditions, probe) {
  const data = { mesh, regions: { body: { physics } }, conditions, stages: [{ steady: true }], probes: { probe } };
  return (await (await loadScenario(data, { registry })).run()).results.probe;
}

const square = { type: "rectangle", size: [2, 1], cells: [4, 3] };

Deno.test("the higher priority holds where conditions meet", async () => {
  const conditions = [{ on: "left", fix: "c" }, { on: "top", set: { c: 5 }, priority: 1 }];
  assertAlmostEquals(await solve(square, "diffusion", conditions, { at: [0, 1], value: "c" }), 5, 1e-12);
});

Deno.test("a periodic field with a jump is a uniform gradient", async () => {
  const conditions = [
    { periodic: "c", on: ["left", "right"], jump: { c: 4 } },
    { periodic: "c", on: ["bottom", "top"], jump: { c: 3 } },
    { "linear-constraint": { field: "c", at: [0, 0] }, value: 1 },
  ];
  assertAlmostEquals(await solve(square, "diffusion", conditions, { at: [1.5, 0.5], value: "c" }), 1 + 3 + 1.5, 1e-6);
  const mismatched = [{ periodic: "c", on: ["left", "top"] }];
  await assertRejects(() => solve(square, "diffusion", mismatched, { value: 0 }), InputError, "do not match");
});

Deno.test("a constraint on a set holds at each of its nodes", async () => {
  const terms = [{ field: "c", on: "right" }, { field: "c", at: [0, 0], coefficient: -3 }];
  const conditions = [{ on: "left", set: { c: 2 } }, { type: "linear-constraint", terms, value: "t" }];
  assertAlmostEquals(await solve(square, "diffusion", conditions, { at: [1, 0.4], value: "c" }), 4.5, 1e-6);
});

Deno.test("a skew symmetry plane removes the normal component and no other", async () => {
  // A unit square turned so that its sides run along (0.8, 0.6) and (-0.6, 0.8).
  const mesh = new Mesh({
    dimension: 2,
    coordinates: [0, 0, 0, 0.8, 0.6, 0, 0.2, 1.4, 0, -0.6, 0.8, 0],
    blocks: [{ type: "quad4", nodes: [0, 1, 2, 3] }],
    nodeSets: { plane: [0, 1], far: [2, 3] },
  });
  const conditions = [{ symmetry: "plane" }, { on: "far", set: { "u.x": 1, "u.y": 0 } }];
  assertAlmostEquals(await solve(mesh, "membrane", conditions, { at: [0, 0], value: "u.x" }), 0.64, 1e-6);
  assertAlmostEquals(await solve(mesh, "membrane", conditions, { at: [0, 0], value: "u.y" }), 0.48, 1e-6);
  await assertRejects(() => solve(mesh, "membrane", [{ symmetry: "boundary" }], { value: 0 }), InputError, "one plane");
});
