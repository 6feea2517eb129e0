# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2010), section 3.3 and Fig. 1: two slabs whose faces do not match, beside one slab that stands for both.
format: 1
title: Contact patch test in confined compression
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
  W: 12
  H: 2 # of each slab
  shortening: 0.5
  t_ramp: 5000
  t_end: 10000
curves: { ramp: { points: [[0, 0], [t_ramp, 1]] } }
mesh:
  type: parts
  parts:
    lower: { mesh: { type: rectangle, size: [W, H], cells: [3, 28], grade: { bottom: 10 } } }
    upper: { mesh: { type: rectangle, origin: [0, H], size: [W, H], cells: [5, 12] } }
    whole: {
      mesh: { type: rectangle, origin: [2 * W, 0], size: [W, [H, H]], cells: [3, [28, 12]], grade: { bottom: 10 } },
    }
regions:
  cartilage:
    physics: biphasic
    solid_fraction: phi
    solid: { type: holmes-mow, lambda: lambda, mu: mu, beta: beta }
    permeability: { type: holmes-mow, k0: k0, M: M, alpha: alpha }
conditions:
  - { on: [lower.left, lower.right, upper.left, upper.right, whole.left, whole.right], fix: u.x }
  - { on: [lower.bottom, whole.bottom], fix: [u.y, p] }
  - { on: [upper.top, whole.top], set: { u.y: -shortening * ramp(t) } }
  - {
      on: upper.bottom,
      contact: lower.top,
      two_pass: true,
      penalty: 100,
      pressure_penalty: 100,
      augment: { gap: 1e-6 * shortening, pressure: 1e-6 * mu, carry: true },
    }
stages:
  - { until: t_end, step: t_ramp / 50, newton: { tolerance: 1e-6 } }
probes:
  upper_pressure_MPa: { on: upper.bottom, value: p }
  lower_pressure_MPa: { on: lower.top, value: p }
  whole_pressure_MPa: { at: [2.5 * W, H], value: p }
  upper_displacement_mm: { on: upper.bottom, value: u.y }
  lower_displacement_mm: { on: lower.top, value: u.y }
  whole_displacement_mm: { at: [2.5 * W, H], value: u.y }
  traction_MPa: { value: -contact_force.y / W }
  fluid_load_share: { value: contact_fluid_share }
