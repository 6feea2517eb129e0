# yaml-language-server: $schema=../../schemas/scenario.json
# Grillo et al. (2015), Eqs. 42-43: stiffness and permeability are cubics in the height above the sealed bottom.
# The permeability is 1000 times the printed one, with which the pores at the top close within 0.01 s.
format: 1
title: Confined compression of depth-dependent cartilage
units: mm-N-s
plugins: { biphasic: ^1, holmes-mow: ^1 }
variables:
  a0: 0.8471 # MPa
  a1: -2.6711
  a2: 3.3255
  a3: -1.4953
  k0: 0.1371 # mm^4/(N s)
  k1: 0.0193
  k2: 1.4813
  k3: -1.4485
  alpha1: 0.26
  alpha2: 0.25
  M: 4.638
  gamma: 0.0848
  phi: 0.2 # solid fraction
  H: 2
  uT: 0.4 # final shortening
  tu: 10 # time constant of the loading
  t_end: 100
  height: X.x / H
  alpha0: a0 + a1 * height + a2 * height^2 + a3 * height^3
# A line of unit cross-section, from the bottom (left) to the draining piston (right).
mesh: { type: line, size: [H], cells: [100], cell: line3, grade: { right: 200 } }
regions:
  layer:
    physics: biphasic
    solid_fraction: phi
    solid:
      type: holmes-mow
      lambda: 4 * alpha0 * alpha2
      mu: 2 * alpha0 * (alpha1 + alpha2)
      beta: alpha1 + 2 * alpha2
    permeability: { type: holmes-mow, k0: k0 + k1 * height + k2 * height^2 + k3 * height^3, M: M, alpha: gamma }
conditions:
  - { on: left, fix: u.x }
  - { on: right, set: { u.x: -uT * (1 - exp(-t / tu)) } }
  - { on: right, fix: p }
stages:
  - { until: t_end, tolerance: 2e-4 }
probes:
  axial_stress_MPa: { on: right, value: reaction.x }
  bottom_pressure_MPa: { at: [0], value: p }
  mid_displacement_mm: { at: [H / 2], value: u.x }
