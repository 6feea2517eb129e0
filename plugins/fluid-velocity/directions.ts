/** Conditions on the direction of the velocity at the nodes of faces, which may be curved. */
import {
  type Arguments,
  condition,
  dot,
  type ForeignElement,
  math,
  type Model,
  mul,
  type ScenarioData,
  type Vector,
  vector,
} from "@stroma/sdk";
import { Fluids, nodeNormals, normalized } from "@stroma/fluid";

/** Components of a unit normal below this are rounding errors. */
const NEGLIGIBLE = 1e-6;

const parameters = {
  on: { type: "faces", primary: true, doc: "The faces" },
  penalty: { unit: "N s/m", above: 0, optional: true, doc: "A drag on each node, in place of the exact constraint" },
} as const;

type Equation = [component: number, coefficient: number][];

function translate(element: ForeignElement): ScenarioData {
  const method = element.choice("laugon", ["PENALTY", "AUGLAG", "LAGMULT"], "AUGLAG");
  const penalty = element.value("penalty", 1),
    rounds = Math.max(element.number("maxaug", 50), element.number("minaug", 0));
  const isExact = method === "LAGMULT" || (method === "AUGLAG" && rounds !== 0);
  element.ignore("tol");
  element.expect({ rhs: 0 });
  return { on: element.faces(), penalty: isExact ? undefined : penalty };
}

function restrict(
  model: Model,
  { on, penalty }: Arguments<typeof parameters>,
  forbidden: (v: Vector, n: Vector) => Vector,
  equationsOf: (normal: number[]) => Equation[],
): void {
  const fluids = Fluids.of(model), { v } = fluids, normals = nodeNormals(model.mesh, on);
  fluids.along(on);
  if (penalty) {
    const items = { count: normals.size, nodes: [...normals.keys()], data: [...normals.values()].flat() };
    model.sum({
      name: "penalty",
      nodes: 1,
      data: 3,
      items,
      form(item) {
        const { end, test } = item.field(v), [x, y, z] = item.data;
        return mul(penalty, dot(forbidden(end, vector(x, y, z)), test));
      },
    });
    return;
  }
  model.whenComplete(() => {
    const zeroed = Array.from({ length: v.components }, (_, k) => fluids.zeroed(v, k));
    const held = Array.from({ length: v.components }, (_, k) => fluids.held(v, k));
    for (const [node, whole] of normals) {
      // On a plane of symmetry, the faces beyond it would cancel the part of the normal across the plane.
      const normal = zeroed.map((marks, k) => marks[node] || Math.abs(whole[k]) < NEGLIGIBLE ? 0 : whole[k]);
      for (const equation of equationsOf(normalized(normal))) {
        const terms = equation.filter(([, coefficient]) => coefficient !== 0);
        if (terms.every(([k]) => held[k][node])) continue;
        model.constrain({ terms: terms.map(([k, coefficient]) => ({ dof: v.dof(node, k), coefficient })) });
      }
    }
  });
}

export const normalFlow = condition.define({
  name: "normal-flow",
  doc: "The fluid crosses these faces along their normal.",
  parameters,
  febio: { "normal fluid flow": translate },
  create: (args, { model }) =>
    restrict(model, args, (v, n) => math.vector`${v} - dot(${v}, ${n}) * ${n}`, (normal) => {
      const main = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
      if (normal[main] === 0) return normal.map((_, k) => [[k, 1]]);
      return normal.flatMap((part, k): Equation[] => k === main ? [] : [[[k, 1], [main, -part / normal[main]]]]);
    }),
});

export const slipWall = condition.define({
  name: "slip-wall",
  doc: "The velocity at each node is along the wall. A face with no condition slips too, but is sealed only weakly.",
  parameters,
  febio: { "frictionless fluid wall": translate },
  create: (args, { model }) => restrict(model, args, (v, n) => mul(dot(v, n), n), (normal) => [[...normal.entries()]]),
});
