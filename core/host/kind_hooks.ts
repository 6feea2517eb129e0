import type { Definition } from "../scenario/definition.ts";
import type { Registry } from "../scenario/registry.ts";

/** The outcome of one check of a definition. Only a failure fails `plugin check`. */
export interface Finding {
  readonly level: "pass" | "warning" | "failure";
  readonly message: string;
}

export interface HookContext {
  readonly registry: Registry;
}

/** What a definition answers on its kind's standard paths, by the name of the path. */
export type Responses = Readonly<Record<string, ArrayLike<number>>>;

/** What a kind may bring for the `plugin` commands: `defineKind({ name, doc, extras: hooks })`. */
// A type, since `extras` takes no interface.
export type KindHooks<D = Definition> = {
  /** For `plugin new`: texts by path. mod.ts must export one definition called `name`. The manifest is derived. */
  template?(name: string): Readonly<Record<string, string>>;
  /** For `plugin check`. */
  check?(definition: D, context: HookContext): readonly Finding[] | Promise<readonly Finding[]>;
  /** For `plugin check --against`, which gives both versions the older one's `typical` values. */
  responses?(definition: D, context: HookContext): Responses | Promise<Responses>;
};
