# yaml-language-server: $schema=../../schemas/scenario.json
# Finds a plug's confined modulus and permeability from its stress relaxation. Run it with `stroma fit`.
# The data are the series of linear biphasic theory (Mow et al. 1980) at HA = 0.6 and k = 2e-3, with noise.
format: 1
title: Stiffness and permeability of cartilage from confined relaxation
units: mm-N-s
plugins: { biphasic: ^1, fit: ^1 }
variables: { HA: 2, k: 0.01, h: 1.5, shortening: 0.075, t_ramp: 100, t_end: 1000 }
mesh: { type: line, size: [h], cells: [20], cell: line3, grade: { right: 10 } }
regions:
  plug:
    physics: biphasic
    strain: small
    solid_fraction: 0.2
    solid: { type: linear-elastic, E: HA, nu: 0 }
    permeability: { type: constant, k: k }
conditions:
  - { on: left, fix: u.x }
  - { on: right, set: { u.x: "-shortening * min(t / t_ramp, 1)" } }
  - { on: right, fix: p }
stages:
  - { until: t_end, tolerance: 1e-4, times: [t_ramp] }
probes:
  stress_MPa: { on: right, value: -reaction.x }
analysis:
  type: fit
  parameters:
    HA: { min: 0.01, max: 100, log: true }
    k: { min: 1e-6, max: 1, log: true }
  data:
    - { file: relaxation.csv, probe: stress_MPa }
