# yaml-language-server: $schema=../../schemas/scenario.json
# A drained sphere under an all-round load. The pressure at its centre first rises above the load.
format: 1
title: Cryer's sphere
units: m-kN-s
plugins: { soil: ^1 }
variables:
  E: 15000 # kPa
  nu: 0.25
  n: 0.4 # porosity
  Kf: 2e6 # kPa, the bulk modulus of the fluid
  k: 1e-4 # m/s, hydraulic conductivity
  gamma_f: 10 # kN/m^3
  L: 1 # the radius
  load: 10 # kPa
  t_end: 12
mesh: { type: ball, radius: L, cells: [60, 8], grade: 5 }
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: E, nu: nu }
    porosity: n
    fluid_modulus: Kf
    conductivity: k
    fluid_weight: gamma_f
conditions:
  - { on: axis, fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: outer, fix: p }
  - { on: outer, pressure: load }
stages:
  - { until: t_end, tolerance: 1e-4 }
probes:
  p_centre_kPa: { at: [0, 0], value: p }
