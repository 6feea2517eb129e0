# yaml-language-server: $schema=../../schemas/scenario.json
# unconfined.yaml without finite elements, by the equation in J of Grillo et al. (2015).
format: 1
title: Unconfined compression of a cartilage plug, by the reduced equation
units: mm-N-s
plugins: { compression-test: ^1, holmes-mow: ^1 }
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
analysis:
  type: unconfined-compression
  radius: R
  height: H
  shortening: uT * (1 - exp(-t / tu))
  until: t_end
  solid_fraction: phi
  solid:
    type: holmes-mow
    lambda: 4 * alpha0 * alpha2
    mu: 2 * alpha0 * (alpha1 + alpha2)
    beta: alpha1 + 2 * alpha2
  permeability: { type: holmes-mow, k0: k0, M: M, alpha: gamma }
  probes: { nominal_stress_MPa: stress, centre_pressure_MPa: pressure, rim_displacement_mm: displacement }
