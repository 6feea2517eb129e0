# yaml-language-server: $schema=../../schemas/scenario.json
# Charatpangoon et al. (2018), section 3.1: a confined column that consolidates under a large load.
format: 1
title: Consolidation of a column at finite strain
units: m-MN-s
plugins: { soil: ^1, neo-hookean: ^1 }
variables:
  lambda: 29 # MPa
  mu: 7
  H: 10
  load: 8 # MPa
  k: 0.1 # m/s
  n: max(0.42, min(0.95, load / (lambda + 2 * mu))) # the paper's porosity, or enough for the load not to close the pores
  strain: finite # or small, with law: linear-elastic
  law: neo-hookean
  drainage: H^2 * 9.81e-3 / (k * (lambda + 2 * mu)) # the time scale
  t_end: 20 * drainage
mesh: { type: rectangle, size: [H / 10, H], cells: [1, 40], cell: quad9, grade: { top: 4 } }
regions:
  ground:
    physics: soil
    strain: strain
    solid: { type: law, lambda: lambda, mu: mu }
    porosity: n
    conductivity: k
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: top, fix: p }
  # The load comes on over a time that the top cells can drain in.
  - { on: top, pressure: "load * min(1, 100 * t / drainage)" }
stages:
  - { until: t_end, tolerance: 1e-3 }
probes:
  settlement_m: { at: [0, H], value: -u.y }
  p_base_MPa: { at: [0, 0], value: p }
