import { assertGreater, assertLess, assertRejects } from "@std/assert";
import { InputError } from "../../core/mod.ts";
import { assertClose, solve, STRETCH } from "../support/multiscale.ts";

Deno.test("corrections on coarse meshes give the permeability along a strong stretch", async () => {
  const found = await solve("hierarchical-stretch", { alpha: 5 });
  assertClose(found, Object.fromEntries(STRETCH[5].map((K, point) => [`K11_${point}`, K])), 0.01);
  assertLess(found.largest_error, 0.01);
  assertGreater(found.saving_in_unknowns, 4);
});

Deno.test("a stretch that turns the cell over is refused", async () => {
  await assertRejects(() => solve("hierarchical-stretch", { alpha: -2 }), InputError, "is 0 at x = 0.5");
});
