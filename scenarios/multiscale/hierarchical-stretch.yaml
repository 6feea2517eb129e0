format: 1
title: Permeability along a stretch, from corrections on nested meshes (Brown 2012, Section IV.E)
plugins: { hierarchical-cells: ^1 }
variables: { alpha: 0.5, interpolation: linear, resolution: 2, anchors: 3, levels: 4 }
analysis:
  type: hierarchical-cells
  stretch: 1 + alpha * x
  interpolation: interpolation
  resolution: resolution
  anchors: anchors
  levels: levels
