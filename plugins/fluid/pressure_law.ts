import { defineKind, type Kind, type Scalar } from "@stroma/sdk";

/** A fluid's elasticity. Laws are written in the dilatation e = J - 1, since in a liquid J keeps few of its digits. */
export interface PressureLaw {
  /** The gauge pressure, zero at e = 0. */
  pressure(e: Scalar): Scalar;
  /** The free energy per reference volume, whose derivative is minus the pressure. */
  energy(e: Scalar): Scalar;
  /** The inverse of `pressure`. */
  dilatation(p: Scalar): Scalar;
}

export const pressureLaw: Kind<PressureLaw, { readonly density: Scalar }> = defineKind({
  name: "pressure-law",
  doc: "The pressure in a fluid, from its change of volume.",
});
