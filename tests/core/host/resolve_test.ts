import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { InputError } from "../../../core/errors.ts";
import { resolveVersions } from "../../../core/host/resolve.ts";

type World = Record<string, Record<string, string>>;

function resolve(world: World, roots: Record<string, string>, sdk: Record<string, string> = {}) {
  const releases = Object.entries(world).map(([label, dependencies]) => {
    const [name, version] = label.split("@");
    return { manifest: { name, version, sdk: sdk[label] ?? "^1", dependencies } };
  });
  const chosen = resolveVersions(Object.entries(roots).map(([name, range]) => ({ name, range })), {
    versions: (name) => releases.filter(({ manifest }) => manifest.name === name),
    missing: (_, message) => new InputError(message),
  });
  return Object.fromEntries([...chosen].map(([name, { manifest }]) => [name, manifest.version]));
}

const BASES = { "base@2.0.0": {}, "base@1.0.0": {} };

Deno.test("an older version is taken where the newest clashes or needs another SDK", () => {
  const world = { "a@1.1.0": { base: "^2" }, "a@1.0.0": { base: "^1" }, "b@1.0.0": { base: "^1" }, ...BASES };
  assertEquals(resolve(world, { a: "^1" }), { a: "1.1.0", base: "2.0.0" });
  assertEquals(resolve(world, { a: "^1", b: "^1" }), { a: "1.0.0", b: "1.0.0", base: "1.0.0" });
  assertEquals(resolve(world, { a: "^1" }, { "a@1.1.0": "^2" }).a, "1.0.0");
  assertThrows(() => resolve(world, { b: "*" }, { "b@1.0.0": "^2" }), InputError, "b@1.0.0 needs SDK ^2");
});

Deno.test("a conflict prints both chains, and a cycle its members", () => {
  const world = { "a@1.0.0": { mid: "^1" }, "mid@1.0.0": { base: "^2" }, "b@1.0.0": { base: "^1" }, ...BASES };
  const { message } = assertThrows(() => resolve(world, { a: "^1", b: "^1" }), InputError);
  assertStringIncludes(message, "the scenario -> a@1.0.0 -> mid@1.0.0 needs base ^2");
  assertStringIncludes(message, "the scenario -> b@1.0.0 needs base ^1");
  const loop = { "a@1.0.0": { b: "*" }, "b@1.0.0": { a: "*" } };
  assertThrows(() => resolve(loop, { a: "*", b: "*" }), InputError, "cycle: a@1.0.0 -> b@1.0.0 -> a@1.0.0");
  assertThrows(() => resolve(loop, { a: "newest" }), InputError, "not a range");
});

Deno.test("resolution succeeds exactly when trying every combination does", async () => {
  const names = ["a", "b", "c", "d"];
  const majors = fc.subarray([1, 2, 3], { minLength: 1 });
  const needs = (at: number) =>
    fc.record(Object.fromEntries(names.slice(at + 1).map((name) => [name, majors])), { requiredKeys: [] });
  const worlds = fc.record(
    Object.fromEntries(names.flatMap((name, at) => [3, 2, 1].map((major) => [`${name}@${major}.0.0`, needs(at)]))),
  );
  await fc.assert(
    fc.property(worlds, majors, (world, first) => {
      const holds = (pick: Record<string, number>, name: string, allowed: number[]): boolean =>
        allowed.includes(pick[name]) &&
        Object.entries(world[`${name}@${pick[name]}.0.0`]).every(([other, list]) => holds(pick, other, list));
      const isValid = (pick: Record<string, number>) => holds(pick, "a", first) && holds(pick, "b", [1, 2]);
      const picks = Array.from(
        { length: 81 },
        (_, n) => Object.fromEntries(names.map((name, at) => [name, 1 + Math.floor(n / 3 ** at) % 3])),
      );
      const mapValues = (record, change) =>
        Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
      const attempt = () =>
        resolve(
          mapValues(world, (needs) => mapValues(needs, (list) => list.join("||"))),
          { a: first.join("||"), b: "1||2" },
        );
      if (picks.some(isValid)) {
        assert(isValid(mapValues(attempt(), parseInt)));
      } else assertThrows(attempt, InputError);
    }),
    { seed: 4, numRuns: 150 },
  );
});
