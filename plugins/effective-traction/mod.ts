import { condition, dot, mul, sub } from "@stroma/sdk";
import { areaVector, Bodies } from "@stroma/solid";

export default condition.define({
  name: "effective-traction",
  doc: "Prescribes the effective normal stress on faces. The pore pressure there pushes on them as well.",
  parameters: {
    on: { type: "faces", doc: "The loaded faces" },
    value: { unit: "Pa", primary: true, doc: "Positive in tension" },
    follower: { type: "boolean", default: true, doc: "False keeps the reference normal and area" },
  },
  create({ on, value, follower }, { model }): void {
    const u = model.getField("u", "vector"), p = model.getField("p", "scalar");
    const follows = follower && !model.shared(Bodies).isSmallStrain(on);
    model.integral({
      name: "effective traction",
      on,
      form: (site) => mul(sub(site.field(p).value, value), dot(areaVector(site, u, follows), site.field(u).test.value)),
    });
  },
  febio: {
    normal_traction(element) {
      element.expect({ shell_bottom: 0 });
      const value = element.value("traction", 1), follower = element.flag("linear", false) ? false : undefined;
      if (element.flag("effective", false)) return { on: element.faces(), value, follower };
      const times = (sign: number) => typeof value === "number" ? sign * value : `${sign < 0 ? "-" : ""}${value}`;
      return element.sides().map(({ on, sign }) => ({ type: "pressure", on, value: times(-sign), follower }));
    },
  },
});
