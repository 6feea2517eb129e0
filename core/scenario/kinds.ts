/** The kinds of plugin that the kernel itself calls. Physics plugins define further ones. */
import type { Scalar } from "../graph/mod.ts";
import type { Mesh } from "../mesh/mod.ts";
import { defineKind, type Kind } from "./definition.ts";
import type { Document } from "./document.ts";
import type { Registry } from "./registry.ts";

export const mesh: Kind<Mesh> = defineKind({ name: "mesh", doc: "Generates or reads a mesh." });

/** A function of one number, which formulas call by name: `ramp(t)`. */
export interface Curve {
  at(x: Scalar): Scalar;
  /** Where the value or the slope jumps between `from` and `to`, ascending. */
  breaks(from: number, to: number): number[];
}

export const curve: Kind<Curve> = defineKind({ name: "curve", doc: "A function of one number, such as a load curve." });

export interface ReaderContext {
  readonly file: string;
  readonly registry: Registry;
}

/** A reader's name is the file extension that it takes, without the dot. */
export const reader: Kind<Document | Promise<Document>, ReaderContext> = defineKind({
  name: "reader",
  doc: "Turns another program's model file into a scenario.",
});
