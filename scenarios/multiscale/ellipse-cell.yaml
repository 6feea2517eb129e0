format: 1
title: Permeability of a square array of elliptic cylinders (Brown 2012, Section II.C.2)
plugins: { cell-meshes: ^1, cell-problems: ^1 }
variables: { a: 0.3, b: 0.2, resolution: 16 }
mesh: { type: ellipse-cell, a: a, b: b, resolution: resolution }
analysis: homogenize
