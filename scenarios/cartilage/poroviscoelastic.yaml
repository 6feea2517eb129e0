# yaml-language-server: $schema=../../schemas/scenario.json
# Stuebner and Haider (2010), section 3: a confined layer is compressed at a steady rate, then held.
format: 1
title: Stress relaxation of poroviscoelastic cartilage
units: mm-N-s
plugins: { biphasic: ^1, relaxation-spectrum: ^1 }
variables:
  tau1: 0.01
  tau2: 200
  c: 1
  HA: 1.29 # MPa, the aggregate modulus at equilibrium
  k: 1.72e-3 # mm^4/(N s)
  h: 1.28
  strain: 0.1 # final shortening over h
  t0: 10 # the end of the ramp
  t_end: 3600
  # How far the flow has reached by the first time of interest. The cell at the surface is a third of that.
  reach: sqrt(k * HA * min(t0, t_end / 200))
curves:
  ramp: { points: [[0, 0], [t0, 1]] }
# From the loaded, draining surface (left) to the sealed base (right).
mesh: { type: line, size: [h], cells: [40], cell: line3, grade: { left: "max(10, h / reach)" } }
regions:
  layer:
    physics: biphasic
    strain: small
    solid_fraction: 0.2 # of no effect at small strain
    solid:
      type: continuous-spectrum
      elastic: { type: linear-elastic, E: HA, nu: 0 }
      c: c
      tau1: tau1
      tau2: tau2
      points: 3
      tolerance: 2e-4
    permeability: { type: constant, k: k }
conditions:
  - { on: left, set: { u.x: strain * h * ramp(t), p: 0 } }
  - { on: right, fix: u.x }
stages:
  - { until: t_end, tolerance: 5e-5, first_step: "1e-5 * min(t0, t_end)" }
probes:
  surface_stress_MPa: { on: left, value: -reaction.x }
  base_pressure_MPa: { at: [h], value: p }
outputs: []
