format: 1
title: Permeability and Biot's coefficient of grains that the pore pressure shrinks (after Brown 2012, Section III.C)
plugins: { cell-meshes: ^1, pressure-cell: ^1 }
variables: { radius: 0.35, E: 4, nu: 0.3, resolution: 8 }
mesh: { type: circle-cell, radius: radius, resolution: resolution }
analysis: { type: pressure-cell, E: E, nu: nu, pressures: [0, 0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 1] }
