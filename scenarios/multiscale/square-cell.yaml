format: 1
title: Permeability of a square array of square bars (Brown 2012, Chapter IV)
plugins: { cell-meshes: ^1, cell-problems: ^1 }
variables: { side: 0.5, resolution: 12 }
mesh: { type: square-cell, side: side, resolution: resolution }
analysis: { type: homogenize, probes: { K: K11 } }
