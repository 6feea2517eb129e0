import type { Citation, Manifest } from "./manifest.ts";

const VERBATIM_FIELDS = ["doi", "url"];

function entry({ type, key, ...fields }: Citation, plugin: string): string {
  const first = [fields.author ?? plugin].flat()[0].split(/ and |,/)[0].trim().split(/\s+/).at(-1)!;
  const word = fields.title.match(/\p{L}{4,}/u)?.[0] ?? "";
  const name = (key ?? `${first}${fields.year ?? ""}${word}`.toLowerCase()).normalize("NFD").replace(/[^\w:-]/g, "");
  const lines = Object.entries(fields).map(([field, value]) => {
    const text = [value].flat().join(" and ");
    // The extra braces keep the capitals of names in a title.
    const escaped = VERBATIM_FIELDS.includes(field) ? text : text.replace(/(?<!\\)[&%#_]/g, "\\$&");
    return `  ${field} = {${field === "title" ? `{${escaped}}` : escaped}}`;
  });
  const implied = fields.journal ? "article" : fields.booktitle ? "incollection" : fields.publisher ? "book" : "misc";
  return `@${type ?? implied}{${name},\n${lines.join(",\n")}\n}`;
}

/** A plugin's citations as BibTeX, with a blank line between entries. */
export function bibtex({ name, citation }: Manifest): string {
  return citation.map((one) => entry(one, name)).join("\n\n");
}

/** The entries of several plugins, each once. Different works under one key get a letter. */
export function mergeBibtex(texts: readonly (string | undefined)[]): string {
  const uses = new Map<string, number>();
  const entries = new Set(texts.flatMap((text) => text ? text.split(/\n\n(?=@)/) : []));
  return [...entries].map((text) =>
    text.replace(/\{([^,]*),/, (_, key: string) => {
      const count = uses.get(key) ?? 0;
      uses.set(key, count + 1);
      return `{${key}${count > 0 ? (count + 10).toString(36) : ""},`;
    })
  ).join("\n\n");
}
