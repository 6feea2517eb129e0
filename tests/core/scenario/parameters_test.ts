import { assertEquals, assertThrows } from "@std/assert";
import { defineKind, evaluate, InputError, instantiate, Mesh, symbol, Units } from "@stroma/sdk";

const thing = defineKind({ name: "thing", doc: "For tests." });
const units = new Units("mm-N-s");
const mesh = new Mesh({
  dimension: 2,
  coordinates: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0],
  blocks: [{ type: "quad4", nodes: [0, 1, 2, 3] }],
  nodeSets: { bottom: [0, 1], right: [1, 2] },
});

function read(declaration, value) {
  const definition = thing.define({ name: "it", parameters: { a: declaration }, create: ({ a }) => a });
  return instantiate(definition, { a: value }, { units, mesh }).create({});
}

Deno.test("a constant becomes a uniform named by its path", () => {
  const value = read({ unit: "Pa", above: 0 }, "20 kPa");
  assertEquals([value.name, value.value], ["it.a", 0.02]);
  assertEquals(read({ unit: "m/s^2", default: "9.81 m/s^2" }).value, 9810);
  assertEquals(read({}, "2^3").value, 8);
  assertEquals(read({ optional: true }), undefined);
  const given = symbol("given");
  assertEquals(read({}, given) === given, true);
});

Deno.test("each type gives its argument", () => {
  assertEquals(evaluate(read({ type: "vector", unit: "m" }, ["1 cm", "1 + 1"])), [10, 2, 0]);
  assertEquals(evaluate(read({ type: "tensor" }, [[1, 2], [3, 4]])), [1, 2, 0, 3, 4, 0, 0, 0, 0]);
  assertEquals(evaluate(read({ type: "tensor" }, "2 * I")), [2, 0, 0, 0, 2, 0, 0, 0, 2]);
  assertEquals(read({ type: "integer" }, "0.1 * 3 * 10"), 3);
  assertEquals(read({ type: "list", of: { type: "number" } }, 4), [4]);
  assertEquals(read({ type: "record", of: { type: "boolean" } }, { "u.x": true }), { "u.x": true });
  assertEquals(read({ type: "object", parameters: { b: { type: "text", default: "c" } } }, {}), { b: "c" });
  assertEquals([...read({ type: "nodes" }, ["bottom", "right"]).nodes], [0, 1, 2]);
  assertEquals(read({ type: "faces" }, ["bottom", "right", "bottom"]).cells.length, 2);
  assertEquals(evaluate(read({ type: "formula" }, "2 * J").evaluate({ J: 4 })), [8]);
});

Deno.test("bad values name the parameter and the cause", () => {
  for (
    const [declaration, value, message] of [
      [{ above: 0, atMost: 1 }, 0, '"a" must be above 0 and at most 1, but is 0'],
      [{}, "1 / 0", "must be finite"],
      [{}, NaN, "must be finite"],
      [{ unit: "Pa" }, "1 mm", "wrong dimension"],
      [{}, "1 mm", "pure number"],
      [{}, null, "not nothing"],
      [{}, undefined, '"a" is missing'],
      [{}, "X", "Expected a scalar"],
      [{ type: "number" }, "2 * t", "must be a constant"],
      [{ type: "integer" }, 2.5, "whole number"],
      [{ type: "vector" }, [1], "2 to 3 entries"],
      [{ type: "boolean" }, "yes", "true or false"],
      [{ type: "choice", choices: ["linear"] }, "liner", 'Did you mean "linear"'],
      [{ type: "nodes" }, "botom", 'Did you mean "bottom"'],
      [{ type: "list", of: {}, fewest: 2 }, [1], "at least 2"],
    ]
  ) assertThrows(() => read(declaration, value), InputError, message);
});

Deno.test("an error in create gets the instance's place, and instances nest", () => {
  const inner = thing.define({
    name: "inner",
    parameters: {},
    constants: { g: "1 m" },
    create({ g }) {
      throw new InputError(`No good at ${evaluate(g)}.`);
    },
  });
  assertThrows(
    () => read({ kind: thing }, instantiate(inner, {}, { units })).create({}),
    InputError,
    "(inner): No good at 1000",
  );
});
