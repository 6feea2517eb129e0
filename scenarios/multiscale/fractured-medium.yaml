format: 1
title: Fractures that the flow opens, homogenized and solved directly (Brown 2012, Section II.C.3)
plugins: { moving-average: ^1 }
variables: { cells: 8, resolution: 3, E: 4, nu: 0.3, side: 0.95, support: 0.2 }
analysis:
  type: moving-average
  cells: cells
  resolution: resolution
  blocks: { side: side, support: support, E: E, nu: nu }
  viscosity: 0.1
  left: 1 - 0.8 * y
  right: 0.2 * (1 + y)
