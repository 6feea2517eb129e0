import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.ts";

/** Contents by relative path, with "/" between folders. */
export type Files = Map<string, Uint8Array<ArrayBuffer>>;

export interface Limits {
  readonly bytes: number;
  readonly files: number;
}

export const PLUGIN_LIMITS: Limits = { bytes: 50e6, files: 5000 };

export const HOST_FOLDER = resolve(fileURLToPath(new URL("../..", import.meta.url)));
export const BUNDLED_FOLDER = join(HOST_FOLDER, "plugins");

/** Where the store, the caches and the grants live. */
export function defaultHome(): string {
  const chosen = Deno.env.get("STROMA_HOME");
  return resolve(chosen || join(Deno.env.get("HOME") ?? Deno.env.get("USERPROFILE") ?? ".", ".stroma"));
}

export function stat(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function listFolder(folder: string): Deno.DirEntry[] {
  return [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
}

export function sortedFiles(files: Files): [string, Uint8Array<ArrayBuffer>][] {
  return [...files].sort(([a], [b]) => a < b ? -1 : 1);
}

export function checkLimits(what: string, bytes: number, count: number, limits: Limits): void {
  if (bytes <= limits.bytes && count <= limits.files) return;
  const excess = bytes > limits.bytes ? `${limits.bytes / 1e6} MB` : `${limits.files} files`;
  throw new InputError(`this holds more than the limit of ${excess}`, { place: { file: what } });
}

/** Hidden files, results, archives and what belongs to one machine are no part of a plugin's content. */
export function isContent(name: string): boolean {
  return !/^\.|\.out$|\.tgz$|~$|^(node_modules|stroma\.lock|deno\.(json|lock)|Thumbs\.db)$/.test(name);
}

/** The content of a plugin's folder. */
export function readTree(root: string): Files {
  const files: Files = new Map();
  let bytes = 0;
  const visit = (prefix: string): void => {
    for (const entry of listFolder(join(root, prefix)).filter(({ name }) => isContent(name))) {
      const path = prefix + entry.name;
      const file = join(root, path);
      if (entry.isDirectory) visit(`${path}/`);
      else if (entry.isFile) {
        checkLimits(root, bytes += Deno.statSync(file).size, files.size + 1, PLUGIN_LIMITS);
        files.set(path.normalize(), Deno.readFileSync(file));
      } else {
        throw new InputError("a plugin holds plain files and folders only", {
          place: { file },
          hint: "Replace the link with a copy.",
        });
      }
    }
  };
  visit("");
  return files;
}

export function writeTree(root: string, files: Files): void {
  for (const [path, content] of files) {
    Deno.mkdirSync(dirname(join(root, path)), { recursive: true });
    Deno.writeFileSync(join(root, path), content);
  }
}

export function encode(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(text);
}

export async function sha256(content: Uint8Array<ArrayBuffer> | string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", typeof content === "string" ? encode(content) : content);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** The hash of what `sha256sum` prints for the files in order. Lockfiles hold it, so it must never change. */
export async function contentHash(files: Files): Promise<string> {
  const lines = sortedFiles(files).map(async ([path, content]) => `${await sha256(content)}  ${path}\n`);
  return `sha256-${await sha256((await Promise.all(lines)).join(""))}`;
}

export function removeTree(path: string): void {
  if (stat(path)) Deno.removeSync(path, { recursive: true });
}

/** Makes a file or folder under a temporary name, so that `path` is never seen half written. */
export function createAtomically(path: string, create: (temporary: string) => void): void {
  const temporary = join(dirname(path), `.${crypto.randomUUID()}.tmp`);
  Deno.mkdirSync(dirname(path), { recursive: true });
  try {
    create(temporary);
    Deno.renameSync(temporary, path);
  } finally {
    removeTree(temporary);
  }
}

export function writeAtomically(file: string, content: Uint8Array | string): void {
  createAtomically(file, (temporary) => {
    Deno.writeFileSync(temporary, typeof content === "string" ? encode(content) : content);
  });
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
