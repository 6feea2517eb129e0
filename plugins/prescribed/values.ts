import { atPlace, condition, expectUnit, findComponent } from "@stroma/sdk";
import { entitiesOn } from "./entities.ts";
import { fixFromFebio, setFromFebio } from "./febio.ts";

const COMMON = {
  on: { type: "nodes", optional: true, doc: "Where. An unknown that belongs to no node needs none." },
  relative: { type: "boolean", default: false, doc: "Count from the value at the time that this is switched on." },
  priority: { type: "integer", default: 0, doc: "Where conditions meet, the highest holds. Equals must agree." },
} as const;

export const fix = condition.define({
  name: "fix",
  doc: "Holds unknowns at zero.",
  parameters: {
    fields: { type: "list", of: { type: "text" }, fewest: 1, primary: true, doc: "Fields or components: u, u.x, p." },
    ...COMMON,
  },
  febio: fixFromFebio,
  create({ fields, on, relative, priority }, { model, placeOf }) {
    fields.forEach((name, index) => {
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
  create({ values, on, relative, priority }, { model, placeOf }) {
    for (const [name, value] of Object.entries(values)) {
      const { field, component } = atPlace(placeOf("values", name), () => findComponent(model, name));
      expectUnit(value, field.options.unit);
      model.prescribe({ field, component, nodes: entitiesOn(field, on), value, relative, priority });
    }
  },
});
