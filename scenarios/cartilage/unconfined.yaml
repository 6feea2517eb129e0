# yaml-language-server: $schema=../../schemas/scenario.json
# Grillo et al. (2015), section 4.4: a disc between frictionless, sealed platens, draining at its rim.
format: 1
title: Unconfined compression of a cartilage plug
units: mm-N-s
plugins: { biphasic: ^1, holmes-mow: ^1 }
variables:
  alpha0: 0.11 # MPa; the energy is alpha0 exp(alpha1 (I1 - 3) + alpha2 (I2 - 3)) / I3^(alpha1 + 2 alpha2)
  alpha1: 0.26
  alpha2: 0.25
  k0: 2.519e-3 # mm^4/(N s)
  M: 4.638
  gamma: 0.0848
  phi: 0.2 # solid fraction
  H: 2
  R: 3
  uT: 0.4 # final shortening
  tu: 10 # time constant of the loading
  t_end: 100
# The fields do not vary with height, and the rim's drained layer starts from nothing.
mesh:
  type: rectangle
  axisymmetric: true
  size: [[0.8 * R, 0.2 * R], H]
  cells: [[20, 24], 1]
  cell: quad9
  grade: { right: 200 }
regions:
  plug:
    physics: biphasic
    solid_fraction: phi
    solid:
      type: holmes-mow
      lambda: 4 * alpha0 * alpha2
      mu: 2 * alpha0 * (alpha1 + alpha2)
      beta: alpha1 + 2 * alpha2
    permeability: { type: holmes-mow, k0: k0, M: M, alpha: gamma }
conditions:
  - { on: left, fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: top, set: { u.y: -uT * (1 - exp(-t / tu)) } }
  - { on: right, fix: p }
stages:
  - { until: t_end, tolerance: 2e-4 }
probes:
  nominal_stress_MPa: { on: top, value: reaction.y / (pi * R^2) }
  centre_pressure_MPa: { at: [0, H / 2], value: p }
  rim_displacement_mm: { at: [R, H / 2], value: u.x }
