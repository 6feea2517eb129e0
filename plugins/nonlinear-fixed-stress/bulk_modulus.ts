import {
  componentsOf,
  derivatives,
  fromComponents,
  identity,
  math,
  mul,
  type Scalar,
  shapeOf,
  substitute,
  symbol,
  type Tensor,
  toValue,
  type Value,
  zeroTensor,
} from "@stroma/sdk";
import { fullResponse, type MaterialPoint, type SolidLaw, Strain } from "@stroma/solid";

type Site = MaterialPoint["site"];

/** A point that has no past. */
const FRESH = {
  state: (_: string, initial: Value) => ({ previous: toValue(initial), set(): void {} }),
  rateOf: (value: Value) => mul(0, value),
  output(): void {},
} as unknown as Site;

/**
 * A law's mean Cauchy stress, and its slope by J as the point swells alike in all directions. For a law that is split
 * into an isochoric part and U(J), these are U' and U'': Leng et al. (2021), Eqs. 41-43.
 */
function underSwelling(law: SolidLaw, H: Tensor, { strain: { small }, axes }: MaterialPoint, site: Site) {
  const swelling = symbol("swelling");
  const settled = <V extends Value>(value: V): V =>
    fromComponents(shapeOf(value), substitute(componentsOf(value), new Map([[swelling, 0]]))) as V;
  const own = {
    state(name: string, initial: Value) {
      const state = site.state(name, settled(toValue(initial)));
      return { previous: state.previous, set: (value: Value) => state.set(settled(value)) };
    },
    rateOf: (value: Value) => site.rateOf(settled(value)),
    output(): void {},
  } as unknown as Site;
  const strain = Strain.ofDisplacement(
    math.tensor`${H} + ${swelling} * ${small ? identity : math.tensor`I + ${H}`}`,
    small,
  );
  const mean = math.scalar`tr(${fullResponse(law, { strain, axes, site: own }).stress.cauchy}) / 3`;
  const [[rise], [growth]] = [mean, strain.J].map((value) => derivatives(value, [swelling]));
  return { mean: settled(mean), modulus: settled(math.scalar`${rise} / ${growth}`) };
}

export interface Volumetric {
  readonly mean: Scalar;
  readonly modulus: Scalar;
  readonly initialModulus: Scalar;
}

/** `H` is the displacement gradient at the point. */
export function volumetricResponse(law: SolidLaw, H: Tensor, point: MaterialPoint): Volumetric {
  return {
    ...underSwelling(law, H, point, point.site),
    initialModulus: underSwelling(law, zeroTensor, point, FRESH).modulus,
  };
}
