import { InputError, less, math, within } from "@stroma/sdk";
import { type SolidLaw, solidLaw } from "@stroma/solid";

export default solidLaw.define({
  name: "compaction-point",
  doc: "Adds to a law an energy of the volume that becomes infinite as the pores close.",
  parameters: {
    solid: { kind: solidLaw, doc: "A law that takes a bulk modulus, such as ogden, given without one" },
    lambda: { unit: "Pa", above: 0, typical: 2e5, doc: "The bulk modulus in the reference state" },
  },
  examples: [{
    values: { solid: { type: "ogden", terms: [{ mu: 4e3, alpha: 4 }] } },
    // lambda (1 - phi)^2 (1 / (1 - phi) - 1 / (J - phi)), at J = 0.512 and phi = 0.2.
    known: [{ F: [0.8, 0.8, 0.8], cauchy: { xx: 2e5 * 0.64 * (1.25 - 1 / 0.312), xy: 0 } }],
  }],
  create({ solid, lambda }, { parent }): SolidLaw {
    const { solid_fraction: phi } = parent;
    if (!phi) throw new InputError('"compaction-point" needs the solid fraction of a porous region.');
    const law = solid.create({ parent: { ...parent, bulk_modulus: lambda } });
    if (law.volumetric) {
      throw new InputError("This law has a bulk modulus of its own.", {
        place: solid.place,
        hint: 'Leave out its "K".',
      });
    }
    return {
      respond: (point) => law.respond(point),
      // Leng et al. (2021), Eq. 23, whose factor 1 - phi^2 is a misprint.
      volumetric(J) {
        const change = math.scalar`(${J} - 1) / (1 - ${phi})`;
        const open = within(less(phi, J), "the pores close, as J falls to the solid fraction", 1);
        return math.scalar`${open} * ${lambda} * (1 - ${phi})^2 * (${change} - log1p(${change}))`;
      },
    };
  },
});
