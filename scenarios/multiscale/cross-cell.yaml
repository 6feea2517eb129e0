format: 1
title: Biot's coefficients of polystyrene with crossing channels (Vu et al. 2023, cell type 1)
units: m-GN-s # stresses in GPa
plugins: { cell-meshes: ^1, cell-problems: ^1 }
variables: { rx: 0.15, ry: 0.15, rz: 0.15, rs: 0.25, E: 3.9, nu: 0.34, Kf: 4.35, resolution: 2 }
mesh: { type: cross-cell, rx: rx, ry: ry, rz: rz, rs: rs, resolution: resolution }
analysis: { type: homogenize, E: E, nu: nu, fluid_modulus: Kf }
