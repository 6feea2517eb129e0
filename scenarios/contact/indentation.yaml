# yaml-language-server: $schema=../../schemas/scenario.json
# A rigid sphere is pushed into a cartilage layer on bone and then held, while the force relaxes.
format: 1
title: Spherical indentation of a cartilage layer
units: mm-N-s
plugins: { biphasic: ^1, holmes-mow: ^1, rigid-wall: ^1 }
variables:
  lambda: 0 # MPa
  mu: 0.2 # MPa
  beta: 0.35
  k0: 2.7e-3 # mm^4/(N s)
  M: 2.2
  alpha: 2
  phi: 0.2 # solid fraction
  h: 1.5 # thickness
  R: 2 # of the sphere
  depth: 0.15
  t_ramp: 10
  t_end: 3000
  indenter: impermeable # or free, for a porous one
  a: sqrt(2 * R * depth) # more than the radius of contact
curves: { ramp: { points: [[0, 0], [t_ramp, 1]] } }
mesh:
  type: rectangle
  axisymmetric: true
  origin: [0, -h]
  size: [[1.1 * a, 4 * h], h]
  cells: [[32, 12], 12]
  cell: quad9
  grade: { top: 30, left: [1, 30] }
regions:
  cartilage:
    physics: biphasic
    solid_fraction: phi
    solid: { type: holmes-mow, lambda: lambda, mu: mu, beta: beta }
    permeability: { type: holmes-mow, k0: k0, M: M, alpha: alpha }
conditions:
  - { on: bottom, fix: u }
  - { on: left, fix: u.x }
  - { on: right, fix: p }
  - { on: top, wall: sphere, centre: [0, R - depth * ramp(t)], radius: R, drainage: indenter }
stages:
  - { until: t_end, tolerance: 1e-2, first_step: t_ramp / 20, min_step: t_ramp / 40 }
probes:
  force_N: { value: -contact_force.y }
  contact_radius_mm: { value: sqrt(contact_area / pi) }
  fluid_load_share: { value: contact_fluid_share }
  centre_pressure_MPa: { at: [0, 0], value: p }
  overlap_mm: { value: contact_overlap }
