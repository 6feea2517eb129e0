# yaml-language-server: $schema=../../schemas/scenario.json
# Zienkiewicz et al. (1993): half of an undrained foundation. Its size and soil stand in for those of their Fig. 15.
format: 1
title: A saturated foundation under a sudden load
units: m-kN-s
plugins: { soil: ^1 }
variables:
  scheme: h-star # or qmq, fractional-step, fixed-stress, monolithic
  cell: quad4 # quad9 is Taylor-Hood
  k: 0 # m/s
  load: 1 # kPa
  rise: 0.1 # s, the time over which the load comes on
  dt: 0.02
  t_end: 2
  cells: 10 # along each side; a multiple of 10
mesh: { type: rectangle, size: [30, 30], cells: [cells, cells], cell: cell }
sets:
  footing: { faces: x < 9.001, within: top }
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: 30 MPa, nu: 0.2 }
    porosity: 0.3
    density: 1700 kg/m^3
    inertia: true
    conductivity: k
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u }
  - { on: top, fix: p }
  - { on: footing, pressure: "load * min(1, t / rise)" }
stages:
  - { until: t_end, step: dt, scheme: scheme, integrator: newmark }
probes:
  settlement_mm: { at: [0, 30], value: -1000 * u.y }
  p_depth6_kPa: { at: [0, 24], value: p }
  p_depth15_kPa: { at: [0, 15], value: p }
  p_depth30_kPa: { at: [0, 0], value: p }
