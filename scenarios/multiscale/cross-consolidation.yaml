# cross-material.json is the material.json of cross-cell.yaml with rx = 0.22 and ry = 0.08.
format: 1
title: Consolidation of a block of cross cells whose wide channels lie at an angle
units: mm-N-s
plugins: { biot: ^1 }
variables: { material: cross-material.json, angle: 30 deg, load: 1 MPa, t_end: 0.005 }
mesh: { type: rectangle, size: [20, 10], cells: [16, 8], cell: quad9 }
regions:
  block:
    physics: biot
    material: material
    cell_size: 100 um
    viscosity: 0.95 Pa s
    axes: { a: [cos(angle), sin(angle), 0] }
conditions:
  - { on: bottom, fix: u }
  - { on: top, pressure: load }
  - { on: [left, right], fix: p }
stages:
  - { until: t_end }
probes:
  centre_pressure_MPa: { at: [10, 5], value: p }
  settlement_mm: { on: top, value: -u.y }
