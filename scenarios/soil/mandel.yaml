# yaml-language-server: $schema=../../schemas/scenario.json
# A quarter of a slab between rigid, smooth, sealed plates, drained at its sides. The pressure at its centre first rises.
format: 1
title: Mandel's slab
units: m-kN-s
plugins: { soil: ^1 }
variables:
  E: 15000 # kPa
  nu: 0.25
  n: 0.4 # porosity
  Kf: 2e6 # kPa, the bulk modulus of the fluid
  k: 1e-4 # m/s, hydraulic conductivity
  gamma_f: 10 # kN/m^3
  L: 1 # half the width
  load: 10 # kPa, the mean stress on the plates
  t_end: 12
  # What follows from these: the coefficient of consolidation, and how far drainage reaches in the run.
  cv: k / gamma_f / ((1 + nu) * (1 - 2 * nu) / (E * (1 - nu)) + n / Kf)
  reach: min(0.5 * L, 4 * sqrt(cv * t_end))
mesh: { type: rectangle, size: [[L - reach, reach], L / 10], cells: [[30, 70], 1], cell: quad9, grade: { right: 20 } }
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: E, nu: nu }
    porosity: n
    fluid_modulus: Kf
    conductivity: k
    fluid_weight: gamma_f
conditions:
  - { on: left, fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: right, fix: p }
  - { on: top, pressure: load }
  - linear-constraint: [{ field: u.y, on: top }, { field: u.y, at: [0, L / 10], coefficient: -1 }]
stages:
  - { until: t_end, tolerance: 1e-4, first_step: "1e-6 * min(t_end, L^2 / cv)" }
probes:
  p_centre_kPa: { at: [0, 0], value: p }
