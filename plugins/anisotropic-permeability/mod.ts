// Ateshian and Weiss (2010). The three symmetries differ only in how many directions have constants of their own.
import {
  add,
  type Arguments,
  type ForeignElement,
  math,
  mul,
  type Scalar,
  type ScenarioData,
  type Tensor,
} from "@stroma/sdk";
import { permeability, type PorousPoint } from "@stroma/biphasic";

const conductance = { unit: "m^4/(N s)", atLeast: 0, default: 0, typical: 1e-15 } as const;
const dependence = {
  M: { atLeast: 0, default: 0, typical: 2, doc: "Exponential dependence on the volume ratio" },
  alpha: { atLeast: 0, default: 0, typical: 2, doc: "Power of the pore volume" },
} as const;
const base = { k0: { ...conductance, doc: "The part that stays isotropic" }, ...dependence } as const;
const directed = {
  k1: { ...conductance, doc: "The part that grows with the square of the stretch" },
  k2: { ...conductance, doc: "The part that grows with its fourth power" },
  ...dependence,
} as const;

function factor({ strain: { J }, solidFraction }: PorousPoint, { M, alpha }: Arguments<typeof dependence>): Scalar {
  return math.scalar`((${J} - ${solidFraction}) / (1 - ${solidFraction}))^${alpha} * exp(${M} * (${J}^2 - 1) / 2)`;
}

function isotropicPart(point: PorousPoint, args: Arguments<typeof base>): Tensor {
  return math.tensor`${args.k0} * ${factor(point, args)} * I`;
}

/** The part along `m`, a sum of dyads of material axes as they are carried by the deformation. */
function directedPart(point: PorousPoint, m: Tensor, args: Arguments<typeof directed>): Tensor {
  const { J, b } = point.strain;
  return mul(factor(point, args), math.tensor`${args.k1} / ${J}^2 * ${m} + ${args.k2} / ${J}^4 * sym(${m} * ${b})`);
}

function carried({ strain, axes }: PorousPoint, axis: number): Tensor {
  return math.tensor`a = ${strain.F} * ${axes.column(axis)}; outer(a, a)`;
}

function febioBase(element: ForeignElement, suffix: string): ScenarioData {
  return {
    k0: element.value("perm0", 1),
    M: element.value(`M${suffix}`, 0),
    alpha: element.value(`alpha${suffix}`, 0),
  };
}

function febioDirected(element: ForeignElement, suffix: string): ScenarioData {
  const [k1, k2, M, alpha] = ["perm1", "perm2", "M", "alpha"].map((tag) => element.value(tag + suffix, 0));
  return { k1, k2, M, alpha };
}

const isotropic = permeability({
  name: "referential-isotropic",
  doc: "A permeability that is isotropic in the reference state, and that strain makes anisotropic.",
  parameters: { ...base, ...directed },
  k: (point, args) => add(isotropicPart(point, args), directedPart(point, point.strain.b, args)),
  symmetry: "isotropic",
  known: [{ F: [2, 0.5, 1], k: { xx: 21e-15, zz: 3e-15 } }],
  febio: { "perm-ref-iso": (element) => ({ ...febioBase(element, ""), ...febioDirected(element, "") }) },
});

const transverse = permeability({
  name: "referential-transverse",
  doc: "A permeability that is transversely isotropic about the first material axis in the reference state.",
  parameters: {
    ...base,
    axial: { type: "object", parameters: directed, doc: "Along the axis" },
    transverse: { type: "object", parameters: directed, doc: "Across the axis" },
  },
  k: (point, args) =>
    add(
      isotropicPart(point, args),
      directedPart(point, carried(point, 0), args.axial),
      directedPart(point, add(carried(point, 1), carried(point, 2)), args.transverse),
    ),
  symmetry: "transverse",
  examples: [{ values: { axial: { k1: 5e-15 } }, known: [{ F: [2, 0.5, 1], k: { xx: 37e-15, zz: 3e-15 } }] }],
  febio: {
    "perm-ref-trans-iso": (element) => ({
      ...febioBase(element, "0"),
      axial: febioDirected(element, "A"),
      transverse: febioDirected(element, "T"),
    }),
  },
});

const orthotropic = permeability({
  name: "referential-orthotropic",
  doc: "A permeability that is orthotropic in the reference state.",
  parameters: {
    ...base,
    along: {
      type: "list",
      fewest: 3,
      most: 3,
      of: { type: "object", parameters: directed },
      doc: "For each material axis",
    },
  },
  k: (point, args) =>
    args.along.reduce(
      (k, own, axis) => add(k, directedPart(point, carried(point, axis), own)),
      isotropicPart(point, args),
    ),
  symmetry: "orthotropic",
  examples: [{
    values: { along: [{ k1: 5e-15 }, {}, { k2: 0 }] },
    known: [{ F: [2, 0.5, 1], k: { xx: 37e-15, zz: 2e-15 } }],
  }],
  febio: {
    "perm-ref-ortho"(element) {
      const [k1, k2, M, alpha] = ["perm1", "perm2", "M", "alpha"].map((tag) => element.vector(tag, [0, 0, 0]));
      return {
        ...febioBase(element, "0"),
        along: [0, 1, 2].map((i) => ({ k1: k1[i], k2: k2[i], M: M[i], alpha: alpha[i] })),
      };
    },
  },
});

export default [isotropic, transverse, orthotropic];
