format: 1
title: Permeability of a square array of cylinders
plugins: { cell-meshes: ^1, cell-problems: ^1 }
variables: { radius: 0.3090194, resolution: 16 }
mesh: { type: circle-cell, radius: radius, resolution: resolution }
analysis: { type: homogenize, probes: { K: K11 } }
