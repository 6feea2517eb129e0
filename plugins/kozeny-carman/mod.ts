import { permeability } from "@stroma/biphasic";

export default permeability({
  name: "kozeny-carman",
  doc: "A permeability in proportion to n³ / (1 - n)², with n the present porosity.",
  parameters: { k0: { unit: "m^4/(N s)", atLeast: 0, typical: 1e-9, doc: "Permeability in the reference state" } },
  // Leng et al. (2021), Eqs. 13-14, with n = 1 - solid_fraction / J put in.
  k: "k0 * ((J - solid_fraction) / (1 - solid_fraction))^3 / J",
  symmetry: "isotropic",
  // The porosity rises from 0.8 to 0.9.
  known: [{ F: [2, 1, 1], k: 1e-9 * (0.9 ** 3 / 0.1 ** 2) / (0.8 ** 3 / 0.2 ** 2) }],
});
