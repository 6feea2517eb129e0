import { add, cof, div, expectShape, identity, inv, mul, type Scalar, sym, type Tensor, transpose } from "@stroma/sdk";
import type { Strain } from "./strain.ts";

export const STRESS_MEASURES = ["cauchy", "kirchhoff", "first-piola", "second-piola"] as const;
export type StressMeasure = typeof STRESS_MEASURES[number];

/** A stress that is given in one measure and read in any. At small strain they are all the same. */
export class Stress {
  constructor(readonly strain: Strain, private readonly measure: StressMeasure, private readonly value: Tensor) {
    expectShape("tensor", value, "A stress");
  }

  /** The stress of a pressure, which is positive in compression. */
  static ofPressure(strain: Strain, pressure: Scalar): Stress {
    return new Stress(strain, "first-piola", mul(-1, pressure, strain.small ? identity : cof(strain.F)));
  }

  get P(): Tensor {
    const { strain, measure, value } = this;
    if (strain.small || measure === "first-piola") return value;
    if (measure === "second-piola") return mul(strain.F, value);
    return mul(this.cauchy, cof(strain.F));
  }

  get S(): Tensor {
    if (this.strain.small || this.measure === "second-piola") return this.value;
    return sym(mul(inv(this.strain.F), this.P));
  }

  get kirchhoff(): Tensor {
    const { strain, measure, value } = this;
    if (strain.small || measure === "kirchhoff") return value;
    return measure === "cauchy" ? mul(strain.J, value) : sym(mul(this.P, transpose(strain.F)));
  }

  get cauchy(): Tensor {
    if (this.strain.small || this.measure === "cauchy") return this.value;
    return div(this.kirchhoff, this.strain.J);
  }

  plus(other: Stress): Stress {
    if (other.measure === this.measure) return new Stress(this.strain, this.measure, add(this.value, other.value));
    return new Stress(this.strain, "first-piola", add(this.P, other.P));
  }

  times(factor: Scalar | number): Stress {
    return new Stress(this.strain, this.measure, mul(factor, this.value));
  }
}
