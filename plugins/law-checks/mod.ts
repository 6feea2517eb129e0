import { type Definition, type KindHooks, kindHooks } from "@stroma/sdk";
import { permeabilityProcedure } from "./permeability.ts";
import { hooksOf } from "./procedure.ts";
import { solidProcedure } from "./solid.ts";
import { permeabilityTemplate, solidLawTemplate } from "./templates.ts";

function hooks(name: string, provided: KindHooks<never>): Definition<KindHooks<never>, object> {
  return kindHooks.define({ name, parameters: {}, create: () => provided });
}

export default [
  hooks("solid-law", { ...hooksOf(solidProcedure), template: solidLawTemplate }),
  hooks("permeability", { ...hooksOf(permeabilityProcedure), template: permeabilityTemplate }),
];
