# yaml-language-server: $schema=../../schemas/scenario.json
# A rigid sphere under a given force on a block that is much larger than the contact, beside Hertz's solution.
format: 1
title: Hertz contact of a rigid sphere
units: mm-N-s
plugins: { solid: ^1, linear-elastic: ^1, rigid-body: ^1, rigid-wall: ^1 }
variables:
  R: 100
  E: 1 # MPa
  nu: 0.3
  load: 0.01 # N
  a: (3 * load * R * (1 - nu^2) / (4 * E))^(1/3)
  cell: quad9
mesh:
  type: rectangle
  axisymmetric: true
  origin: [0, -200 * a]
  size: [[1.25 * a, 200 * a], 200 * a]
  cells: [[25, 20], 24]
  cell: cell
  grade: { top: 1500, left: [1, 1000] }
regions:
  block: { physics: solid, solid: { type: linear-elastic, E: E, nu: nu } }
conditions:
  - { on: bottom, fix: u }
  - { on: left, fix: u.x }
  - { rigid-body: sphere }
  - { rigid-load: sphere, force: [0, -load] }
  - { on: top, wall: sphere, body: sphere, centre: [0, R], radius: R }
stages:
  - { steady: true }
probes:
  radius_mm: { value: sqrt(contact_area / pi) }
  hertz_radius_mm: { value: a }
  indentation_mm: { value: -sphere_u.y }
  hertz_indentation_mm: { value: a^2 / R }
  peak_traction_MPa: { at: [0, 0], value: -contact_pressure }
  hertz_peak_traction_MPa: { value: -3 * load / (2 * pi * a^2) }
