import { assertEquals, assertMatch } from "@std/assert";
import { join } from "node:path";
import { listFolder } from "../core/host/files.ts";
import { REFERENCE_FOLDER, referencePages } from "../tools/reference.ts";

/** What the formatter leaves alone. */
const words = (text: string) => text.replace(/[\s\\*_-]/g, "");

Deno.test("docs/plugins/ is current, and gives each parameter's unit and range", async () => {
  const pages = await referencePages();
  assertMatch(pages.get("neo-hookean.md"), /\| `mu` \| scalar \| Pa \| above 0 \|/);
  assertEquals(
    listFolder(REFERENCE_FOLDER).map(({ name }) => name),
    [...pages.keys()].sort(),
    "Run: deno task schemas",
  );
  const stale = [...pages].filter(([name, text]) =>
    words(Deno.readTextFileSync(join(REFERENCE_FOLDER, name))) !== words(text)
  );
  assertEquals(stale.map(([name]) => name), [], "Run: deno task schemas");
});
