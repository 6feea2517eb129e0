# yaml-language-server: $schema=../../schemas/scenario.json
# The elastic limits of rigid-cylinder.yaml: drained with nu = 0, and incompressible with --set nu=0.499995.
format: 1
title: A rigid cylinder on a bonded elastic layer
units: mm-N-s
plugins: { solid: ^1, mooney-rivlin: ^1, rigid-body: ^1, rigid-wall: ^1 }
variables:
  h: 1
  R: 100
  mu: 0.5 # MPa
  nu: 0
  W: 1 # N/mm
  n: 100
  a: (0.75 * W * R * h / mu)^(1/3) # about half of the drained width
mesh: { type: rectangle, origin: [0, -h], size: [[1.2 * a, 2 * a], h], cells: [[160, 40], 16], grade: { right: 10 } }
regions:
  layer:
    physics: solid
    strain: small
    solid: { type: mooney-rivlin, c1: mu / 2, K: 2 * mu * (1 + nu) / (3 - 6 * nu) }
conditions:
  - { on: bottom, fix: u }
  - { on: [left, right], fix: u.x }
  - { rigid-body: indenter }
  - { rigid-motion: indenter, free: y }
  - { rigid-load: indenter, force: [0, -W / n / 2] }
  - { on: top, wall: cylinder, body: indenter, centre: [0, R * n], radius: R * n, penalty: 30 }
stages:
  - { steady: true }
probes:
  leading_edge_mm: { value: contact_area }
  trailing_edge_mm: { value: -contact_area }
  indentation_mm: { value: -n * (indenter_u.y + contact_overlap) }
  peak_traction_MPa: { on: top, value: -n * contact_pressure, reduce: min }
outputs:
  - vtu
  - {
      type: profile,
      from: [0, 0],
      to: [1.2 * a, 0],
      points: 161,
      values: { x_mm: x, traction_MPa: -n * contact_pressure },
    }
