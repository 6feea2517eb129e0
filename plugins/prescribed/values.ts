import { atPlace, type BaseContext, condition, expectUnit, findComponent, type Model } from "@stroma/sdk";
import { entitiesOn, type Nodes } from "./entities.ts";
import { fixFromFebio, setFromFebio } from "./febio.ts";

const COMMON = {
  on: { type: "nodes", optional: true, doc: "Where. An unknown that belongs to no node needs none." },
  relative: { type: "boolean", default: false, doc: "Count from the value at the time that this is switched on." },
  priority: { type: "integer", default: 0, doc: "Where conditions meet, the highest holds. Equals must agree." },
  optional: { type: "boolean", default: false, doc: "Only warn if a nodal field is absent from the whole set." },
} as const;

/** Whether no node of the set has the field of this component, which is then worth a warning. */
function isAbsent(name: string, on: Nodes | undefined, model: Model, warn: BaseContext["warn"]): boolean {
  const field = model.fields.find((each) => each.name === name.split(".")[0]);
  if (!on || field && (field.location !== "node" || on.nodes.some((node) => field.present[node]))) return false;
  warn(`No node of "${on.name}" has ${name}, so this condition does nothing.`);
  return true;
}

export const fix = condition.define({
  name: "fix",
  doc: "Holds unknowns at zero.",
  parameters: {
    fields: { type: "list", of: { type: "text" }, fewest: 1, primary: true, doc: "Fields or components: u, u.x, p." },
    ...COMMON,
  },
  febio: fixFromFebio,
  create({ fields, on, relative, priority, optional }, { model, placeOf, warn }) {
    fields.forEach((name, index) => {
      if (optional && isAbsent(name, on, model, warn)) return;
      for (const { field, component } of atPlace(placeOf("fields", index), () => model.components(name))) {
        model.prescribe({ field, component, nodes: entitiesOn(field, on), value: 0, relative, priority });
      }
    });
  },
});

export const set = condition.define({
  name: "set",
  doc: "Prescribes the values of unknowns.",
  parameters: {
    values: { type: "record", of: { unit: "any" }, primary: true, doc: "For each component, a value or a formula." },
    ...COMMON,
  },
  febio: setFromFebio,
  create({ values, on, relative, priority, optional }, { model, placeOf, warn }) {
    for (const [name, value] of Object.entries(values)) {
      if (optional && isAbsent(name, on, model, warn)) continue;
      const { field, component } = atPlace(placeOf("values", name), () => findComponent(model, name));
      expectUnit(value, field.options.unit);
      model.prescribe({ field, component, nodes: entitiesOn(field, on), value, relative, priority });
    }
  },
});
