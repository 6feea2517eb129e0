# yaml-language-server: $schema=../../schemas/scenario.json
# A confined layer on a sealed base, loaded at once and drained at the top. The soil is that of Aubram (2019), Table 1.
format: 1
title: Terzaghi's consolidation
units: m-kN-s
plugins: { soil: ^1 }
variables:
  E: 15000 # kPa
  nu: 0.25
  n: 0.4 # porosity
  Kf: 2e6 # kPa, the bulk modulus of the fluid
  k: 1e-4 # m/s, hydraulic conductivity
  gamma_f: 10 # kN/m^3
  H: 1
  load: 10 # kPa
  t_end: 12
  # What follows from these: the coefficient of consolidation, and how far drainage reaches in the run.
  cv: k / gamma_f / ((1 + nu) * (1 - 2 * nu) / (E * (1 - nu)) + n / Kf)
  reach: min(0.5 * H, 4 * sqrt(cv * t_end))
mesh: { type: rectangle, size: [H / 10, [H - reach, reach]], cells: [1, [30, 70]], cell: quad9, grade: { top: 20 } }
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: E, nu: nu }
    porosity: n
    fluid_modulus: Kf
    conductivity: k
    fluid_weight: gamma_f
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: top, fix: p }
  - { on: top, pressure: load }
stages:
  - { until: t_end, tolerance: 1e-4, first_step: "1e-6 * min(t_end, H^2 / cv)" }
probes:
  settlement_m: { at: [0, H], value: -u.y }
  p_base_kPa: { at: [0, 0], value: p }
