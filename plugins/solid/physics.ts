import {
  add,
  ddot,
  type Definition,
  dot,
  InputError,
  mul,
  physics,
  type PhysicsContext,
  sub,
  zeroVector,
} from "@stroma/sdk";
import { Body, bodyParameters, outputMechanics, solidParameters } from "./body.ts";
import { solidFromFebio } from "./febio.ts";

export const solid: Definition<void, PhysicsContext> = physics.define({
  name: "solid",
  doc: "A deformable solid, at finite or small strain. Its unknown is the displacement u.",
  parameters: {
    ...bodyParameters,
    ...solidParameters,
    density: {
      unit: "kg/m^3",
      atLeast: 0,
      optional: true,
      doc: "Mass per reference volume, for body forces and inertia",
    },
    inertia: { type: "boolean", default: false, doc: "Whether transient stages include the acceleration" },
  },
  febio: solidFromFebio,
  create(args, context): void {
    const { density, inertia } = args;
    if (inertia && !density) {
      throw new InputError('"inertia" needs a "density".', { place: context.placeOf("inertia") });
    }
    const body = new Body(args, context, density ? { density } : {}, density);
    context.model.integral({
      name: "momentum",
      on: context.cells,
      form(site) {
        const u = site.field(body.u), { stress, energy } = body.respond(site);
        outputMechanics(site, stress, energy);
        const force = mul(density ?? 0, sub(inertia ? u.acceleration.value : zeroVector, body.acceleration));
        return add(ddot(stress.P, u.test.grad), dot(force, u.test.value));
      },
    });
  },
});
