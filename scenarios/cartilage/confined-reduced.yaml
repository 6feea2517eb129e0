# yaml-language-server: $schema=../../schemas/scenario.json
# confined.yaml without finite elements, by the equation in J of Grillo et al. (2015).
format: 1
title: Confined compression of depth-dependent cartilage, by the reduced equation
units: mm-N-s
plugins: { compression-test: ^1, holmes-mow: ^1 }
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
  height: z / H
  alpha0: a0 + a1 * height + a2 * height^2 + a3 * height^3
analysis:
  type: confined-compression
  height: H
  shortening: uT * (1 - exp(-t / tu))
  until: t_end
  solid_fraction: phi
  solid:
    type: holmes-mow
    lambda: 4 * alpha0 * alpha2
    mu: 2 * alpha0 * (alpha1 + alpha2)
    beta: alpha1 + 2 * alpha2
  permeability: { type: holmes-mow, k0: k0 + k1 * height + k2 * height^2 + k3 * height^3, M: M, alpha: gamma }
  probes: { axial_stress_MPa: stress, bottom_pressure_MPa: pressure, mid_displacement_mm: displacement }
