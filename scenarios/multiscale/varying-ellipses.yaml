format: 1
title: Flow through slowly varying ellipses, homogenized and solved directly (Brown 2012, Section II.C.2)
plugins: { moving-average: ^1 }
variables: { cells: 8, resolution: 3 }
analysis:
  type: moving-average
  cells: cells
  resolution: resolution
  ellipses: { a: 0.3 + y / 10, b: 0.2 + x / 10 }
  left: 1 - 0.6 * y
  right: 0.2 * (1 + y)
