import { check, scenario } from "../support/soft_tissue.ts";

const GAUSS = (1 - 1 / Math.sqrt(3)) / 2;

/** u and p, and their gradients, at a Gauss point of each cell of the finest mesh. */
async function fields(variables) {
  const { study } = await (await scenario("injection/adipose")).with({ tolerance: 1e-7, ...variables }).run();
  const { results, results: { mesh } } = study.simulation, all = { u: [], p: [], "grad u": [], "grad p": [] };
  for (let i = 0; i < 64 * 128; i++) {
    const { cell, xi } = mesh.locate([(i % 64 + GAUSS) / 16, (Math.floor(i / 64) + GAUSS) / 16, 0]);
    for (const name of ["u", "p"]) {
      const here = [...results.at(name, cell, xi)];
      all[name].push(...here);
      for (const beside of [[xi[0] + 1e-3, xi[1]], [xi[0], xi[1] + 1e-3]]) {
        all[`grad ${name}`].push(
          ...[...results.at(name, cell, beside)].map((value, k) => (value - here[k]) * variables.n),
        );
      }
    }
  }
  return all;
}

/** The orders of convergence that three runs show, each twice as fine as the last. */
async function checkOrders(what, runs, orderOf) {
  const [a, b, c] = [await fields(runs[0]), await fields(runs[1]), await fields(runs[2])];
  for (const name of Object.keys(a)) {
    const distance = (x, y) => Math.sqrt(x[name].reduce((sum, value, k) => sum + (value - y[name][k]) ** 2, 0));
    const order = Math.log2(distance(a, b) / distance(b, c));
    check(`${what}, ${name}: order ${order.toFixed(2)}, short by`, orderOf(name) - order, 0.15);
  }
}

Deno.test("Fig. 2: the split is of second order in space and first in time", async () => {
  await checkOrders("space", [16, 32, 64].map((n) => ({ n, dt: 0.02 })), (name) => name.startsWith("grad") ? 1 : 2);
  await checkOrders("time", [0.004, 0.002, 0.001].map((dt) => ({ n: 4, dt })), () => 1);
});

Deno.test("Fig. 3: the split equals the monolithic solution", async () => {
  const adipose = (await scenario("injection/adipose")).with({ n: 8 });
  const whole = (await adipose.withSections({ solver: { newton: { tolerance: 1e-10 } } }).run()).history.probes;
  // The rule on the stress divides by lambda, while u answers to mu, which is 49 times smaller.
  for (const [stop, limit] of [["increment", 1e-9], ["stress", 49e-9]]) {
    const { history, results } = await adipose.with({ stop }).run();
    const errors = Object.entries(whole).flatMap(([name, values]) =>
      values.map((value, k) => Math.abs((history.probes[name][k] - value) / values.at(-1)))
    );
    check(`stop: ${stop}, ${results.split_iterations / 100} iterations a step`, Math.max(...errors), limit);
  }
});

Deno.test("Table 1: the linear model's largest J, to the tens of percent that the mesh decides", async () => {
  const linear = (await scenario("injection/linear")).with({ t_end: 5, dt: 0.25 });
  // The table depends only on the product of k0 and E.
  for (
    const [k0, E, J, error] of [
      [10, 100, 1.01, 6.56e-5],
      [10, 50, 1.03, 2.63e-4],
      [10, 10, 1.15, 6.65e-3],
      [1, 50, 1.31, 0.027],
      [1, 10, 3.16, 0.75],
      [0.1, 50, 7.19, 3.37],
      [0.1, 10, 174.09, 159.13],
    ]
  ) {
    const { J_max, J_error_max } = (await linear.with({ k0, E }).run()).results;
    console.log(`${k0} darcy, ${E} kPa: J ${J_max.toPrecision(5)}, error ${J_error_max.toPrecision(3)}`);
    if (J > 1.1) check("  J - 1", Math.abs((J_max - 1) / (J - 1) - 1), 0.25);
    check("  error", Math.abs(J_error_max / error - 1), 0.25);
  }
});

Deno.test("Figs. 8, 9 and A.15: the injected volume is stored or drained", async () => {
  for (const [name, k0] of [["linear", 1], ["nonlinear", 1], ["linear", 10], ["nonlinear", 10], ["three-layer", 1]]) {
    const { history: { time, probes }, results } = await (await scenario(`injection/${name}`)).with({
      k0,
      t_end: 6,
      dt: 0.25,
    }).run();
    const atStop = ["p_B_kPa", "p_C_kPa", "uz_A_mm", "J_max"].map((probe) =>
      `${probe} ${probes[probe][time.indexOf(5)].toPrecision(3)}`
    );
    const drained = probes.drained_mL.reduce((sum, volume) => sum + volume);
    check(`${name}, ${k0} darcy (${atStop.join(", ")})`, Math.abs((results.stored_mL + drained) / 0.495 - 1), 1e-3);
  }
});
