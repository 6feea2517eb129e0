import { assertRejects } from "@std/assert";
import { InputError, SolveError } from "../../core/mod.ts";
import { assertClose, GRAIN, solve } from "../support/multiscale.ts";

const grain = (pressures, whole = false) => ({
  mesh: { type: "circle-cell", radius: 0.35, resolution: 4, whole },
  analysis: { type: "pressure-cell", E: 4, nu: 0.3, pressures },
});

Deno.test("a pressed grain shrinks as the exact solution says, in a quarter and in a whole cell", async () => {
  for (const whole of [false, true]) {
    const found = await solve(grain([0, 1], whole));
    [GRAIN[0], GRAIN[5]].forEach(([, porosity, alpha, K], k) =>
      assertClose(found, { [`porosity_${k + 1}`]: porosity, [`alpha_${k + 1}`]: alpha, [`K11_${k + 1}`]: K }, 2e-3)
    );
  }
});

Deno.test("pressures out of order, and a suction that closes the pores, are named", async () => {
  await assertRejects(() => solve(grain([1, 0])), InputError, "must ascend");
  await assertRejects(() => solve(grain([-3, 0])), SolveError, "At p = -3, the pores close");
});
