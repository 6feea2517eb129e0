# yaml-language-server: $schema=../../schemas/scenario.json
# Latorre and Humphrey (2020), Appendix E: cylinder.yaml by Laplace's law, without a mesh.
format: 1
title: Growth and remodelling of a thin-walled artery
units: mm-mN-s
plugins: { equilibrated-growth: ^1, fibre-laws: ^1 }
variables:
  K: 0 # K_tau / K_sigma, the weight of wall shear
  pressure: 1 # the drivers, as ratios to the original state
  flow: 1
  lz: 1
  loss: 0 # of elastin's stiffness
  a: 0.647 # inner radius
  h: 0.0402 # thickness
  phi_e: 0.34 # mass fractions of elastin, muscle and collagen
  phi_m: 0.33
  phi_c: 0.33
  beta_theta: 0.056 # collagen's shares: around, along, and in both diagonals
  beta_z: 0.067
  beta_d: 0.877
  alpha_deg: 29.91 # between a diagonal and the axis
  c_e: 89.71 # kPa
  c1_m: 261.4 # kPa
  c2_m: 0.24
  c1_c: 234.9 # kPa
  c2_c: 4.08
  Ge_theta: 1.9 # deposition stretches
  Ge_z: 1.62
  G_m: 1.2
  G_c: 1.25
  eta: 1 # the turnover of muscle over that of collagen
  angle: alpha_deg * pi / 180
analysis:
  type: thin-wall
  inner_radius: a
  thickness: h
  gain: K
  pressure: 1 + (pressure - 1) * t
  flow: 1 + (flow - 1) * t
  stretch: 1 + (lz - 1) * t
  constituents:
    elastin:
      fraction: phi_e
      solid: { type: formula, energy: c_e / 2 * (I1 - 3) }
      deposition: [Ge_theta, Ge_z]
      loss: loss * t
    muscle:
      fraction: phi_m
      solid: { type: fibre-exp-pow, ksi: c1_m / 2, alpha: c2_m }
      deposition: G_m
      turnover: eta
    collagen_theta: &collagen
      fraction: phi_c * beta_theta
      solid: { type: fibre-exp-pow, ksi: c1_c / 2, alpha: c2_c }
      deposition: G_c
      turnover: 1
    collagen_z: { <<: *collagen, fraction: phi_c * beta_z, axes: { a: [0, 1, 0] } }
    collagen_left: { <<: *collagen, fraction: phi_c * beta_d / 2, axes: { a: [sin(angle), cos(angle), 0] } }
    collagen_right: { <<: *collagen, fraction: phi_c * beta_d / 2, axes: { a: [-sin(angle), cos(angle), 0] } }
