# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2010), section 3.3 and Fig. 3: two slabs whose faces do not match, beside one slab that stands for both.
# The paper's slabs of 0.5 mm cannot equal its single one of 2 mm, so these are 1 mm thick.
format: 1
title: Contact patch test in unconfined compression
units: mm-N-s
plugins: { biphasic: ^1, holmes-mow: ^1, sliding-contact: ^1 }
variables:
  lambda: 0 # MPa
  mu: 0.2 # MPa
  beta: 0.35
  k0: 2.7e-3 # mm^4/(N s)
  M: 2.2
  alpha: 2
  phi: 0.2 # solid fraction
  W: 3 # half of the width
  H: 1 # of each slab
  shortening: 0.4
  t_ramp: 1
  t_end: 1e5
  grade: 30
curves: { ramp: { points: [[0, 0], [t_ramp, 1]] } }
mesh:
  type: parts
  parts:
    lower: { mesh: { type: rectangle, size: [W, H], cells: [40, 1], grade: { right: grade } } }
    upper: { mesh: { type: rectangle, origin: [0, H], size: [W, H], cells: [41, 1], grade: { right: grade } } }
    whole: { mesh: { type: rectangle, origin: [0, 3 * H], size: [W, 2 * H], cells: [41, 2], grade: { right: grade } } }
regions:
  cartilage:
    physics: biphasic
    solid_fraction: phi
    solid: { type: holmes-mow, lambda: lambda, mu: mu, beta: beta }
    permeability: { type: holmes-mow, k0: k0, M: M, alpha: alpha }
conditions:
  - { on: [lower.left, upper.left, whole.left], fix: u.x }
  - { on: [lower.bottom, whole.bottom], fix: u.y }
  - { on: [upper.top, whole.top], set: { u.y: -shortening * ramp(t) } }
  - { on: [lower.right, upper.right, whole.right], fix: p }
  - {
      on: upper.bottom,
      contact: lower.top,
      two_pass: true,
      penalty: 100,
      pressure_penalty: 100,
      augment: { gap: 1e-4 * shortening, pressure: 1e-2 * mu },
    }
stages:
  - { until: t_end, tolerance: 1e-3, first_step: t_ramp / 10 }
probes:
  upper_pressure_MPa: { at: [0, 1.001 * H], value: p }
  lower_pressure_MPa: { at: [0, 0.999 * H], value: p }
  whole_pressure_MPa: { at: [0, 4 * H], value: p }
  upper_rim_mm: { on: upper.right, value: u.x }
  lower_rim_mm: { on: lower.right, value: u.x }
  whole_rim_mm: { on: whole.right, value: u.x }
  nominal_stress_MPa: { value: -contact_force.y / W }
  fluid_load_share: { value: contact_fluid_share }
