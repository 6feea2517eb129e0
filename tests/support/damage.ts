import { assert } from "@std/assert";
import * as fc from "fast-check";
import { InputError } from "../../core/errors.ts";

/** However `text` is damaged, `read` either succeeds or throws an InputError that names a file. */
export async function assertSurvivesDamage(text, read) {
  const insert = fc.constantFrom(
    "",
    "0",
    "7",
    "-1",
    "999999999",
    "1e999",
    "x",
    ",",
    " ",
    "\n",
    '"',
    "*",
    "$",
    "<",
    "=",
  );
  const property = fc.property(
    fc.nat(text.length),
    fc.constantFrom(0, 1, 2, 9, 1e6),
    insert,
    (at, length, inserted) => {
      try {
        read(text.slice(0, at) + inserted + text.slice(at + length));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        assert(error.problems[0].place.file.includes("."), error.message);
      }
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 200 });
}

/** The same text as other editors and systems save it. */
export function savedForms(text) {
  const units = [...`\ufeff${text}`].map((character) => character.charCodeAt(0));
  return [
    `\ufeff${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", " \n\n"),
    text.trimEnd(),
    Uint8Array.from(units.slice(1)),
    new Uint8Array(Uint16Array.from(units).buffer),
  ];
}
