import { add, InputError, mul, type ScalarLike } from "@stroma/sdk";
import type { MaterialPoint, SolidLaw } from "./law.ts";

/** A site on which a second output called `damage` becomes `damage_2`. */
function numberingOutputs(site: MaterialPoint["site"]): MaterialPoint["site"] {
  const counts = new Map<string, number>();
  return {
    state: site.state.bind(site),
    rateOf: site.rateOf.bind(site),
    output(name, value, description): void {
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      site.output(count > 1 ? `${name}_${count}` : name, value, description);
    },
  };
}

/** The weighted sum of laws that share one deformation. It has an energy if they all have. */
export function mixtureOf(laws: readonly SolidLaw[], weights: readonly ScalarLike[] = []): SolidLaw {
  if (laws.length === 0) throw new InputError("A mixture needs at least one law.");
  const parts = laws.map((law, i) => ({ law, weight: weights[i] ?? 1 }));
  const bulk = parts.filter(({ law }) => law.volumetric);
  return {
    respond(point) {
      const site = numberingOutputs(point.site);
      return parts.map(({ law, weight }) => {
        const { stress, energy } = law.respond({ ...point, site });
        return { stress: stress.times(weight), energy: energy && mul(weight, energy) };
      }).reduce((a, b) => ({
        stress: a.stress.plus(b.stress),
        energy: a.energy && b.energy && add(a.energy, b.energy),
      }));
    },
    volumetric: bulk.length === 0
      ? undefined
      : (J) => bulk.map(({ law, weight }) => mul(weight, law.volumetric!(J))).reduce((a, b) => add(a, b)),
  };
}
