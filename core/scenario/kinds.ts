/** The kinds of plugin that the kernel itself calls. Physics plugins define further ones. */
import type { Model } from "../assembly/mod.ts";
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

export interface PhysicsContext {
  readonly model: Model;
  readonly cells: Int32Array;
  /** The region's name. */
  readonly region: string;
}

export const physics: Kind<void, PhysicsContext> = defineKind({
  name: "physics",
  doc: "Declares the fields and equations of a region.",
});

export interface ConditionContext {
  readonly model: Model;
}

/** Conditions are created after all regions. Stages switch what each declares on and off as a whole. */
export const condition: Kind<void, ConditionContext> = defineKind({
  name: "condition",
  doc: "A load, boundary condition, contact, stabilization or constraint.",
});

export interface ReaderContext {
  readonly file: string;
  readonly registry: Registry;
}

/** A reader's name is the file extension that it takes, without the dot. */
export const reader: Kind<Document | Promise<Document>, ReaderContext> = defineKind({
  name: "reader",
  doc: "Turns another program's model file into a scenario.",
});
