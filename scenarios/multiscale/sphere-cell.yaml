format: 1
title: Biot's coefficients of polystyrene with closed spherical pores (Vu et al. 2023, cell type 2)
units: m-GN-s # stresses in GPa
plugins: { cell-meshes: ^1, cell-problems: ^1 }
variables: { rs: 0.25, E: 3.9, nu: 0.34, Kf: 4.35, resolution: 6 }
mesh: { type: sphere-cell, radius: rs, resolution: resolution }
analysis:
  type: homogenize
  E: E
  nu: nu
  fluid_modulus: Kf
  probes: { A1111_GPa: A1111, A1122_GPa: A1122, A1212_GPa: A1212, N_per_GPa: N, M_per_GPa: M }
