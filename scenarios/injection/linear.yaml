# yaml-language-server: $schema=../../schemas/scenario.json
# Leng et al. (2021), sections 5.2-5.3: nonlinear.yaml by Biot's linear theory. Table 1 varies E and k0, with t_end = 5.
format: 1
title: Subcutaneous injection in linear poroelasticity
units: mm-mN-s
plugins: { biphasic: ^1, injection: ^1, refined-mesh: ^1 }
variables:
  k0: 1 # darcy; the paper also takes 10
  E: 11.957 # kPa, which gives the shear modulus of nonlinear.yaml; the paper states 13.75
  nu: 0.49
  porosity: 0.1
  viscosity: 1 cP
  Q: 0.1 mL/s # into this quarter of the tissue
  depth: 4 # of the needle's tip
  t_ramp: 0.1
  t_stop: 5
  t_end: 10
  dt: 0.1 # the paper takes 0.01
  levels: 6
  darcy: 1 darcy
  L: 100
# A quarter of the tissue, with the skin on top and the needle along the edge x = y = 0.
mesh:
  type: refined
  base: { type: box, size: [L, L, L], cells: [10, 10, 10] }
  around: [0, 0, L - depth]
  levels: levels
regions:
  tissue:
    physics: biphasic
    strain: small
    solid_fraction: 1 - porosity
    solid: { type: linear-elastic, E: E, nu: nu }
    permeability: { type: constant, k: k0 * darcy / viscosity }
conditions:
  - { on: left, fix: u.x }
  - { on: front, fix: u.y }
  - { on: bottom, fix: u }
  - { on: [right, back, bottom], fix: p }
  - { at: [0, 0, L - depth], injection: "if(t <= t_stop, Q * min(t / t_ramp, 1), 0)" }
stages:
  - { until: t_end, step: dt, first_step: dt / 10, times: [t_ramp, t_stop] }
probes:
  p_B_kPa: { at: [0, 0, L - depth], value: p }
  p_C_kPa: { at: [0, 0, L - 15], value: p }
  uz_A_mm: { at: [0, 0, L], value: u.z }
  J_max: { on: all, value: det(F), reduce: max }
  J_error_max: { on: all, value: det(F) - J, reduce: max } # here J is 1 + div u
  stored_mL: { on: all, value: (J - 1) / 1000, reduce: integral }
  drained_mL: { on: [right, back, bottom], value: -inflow / 1000 } # during the step
