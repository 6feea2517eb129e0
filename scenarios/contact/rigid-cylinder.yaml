# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2010), section 3.6: steady sliding of a rigid, impermeable cylinder on a bonded layer, under a given load.
# Run it with --set Pe=0.01, 1 and 100. The paper's load is not small, so the model carries W / n on a radius of R n,
# which leaves the width unchanged, and the results are multiplied by n.
format: 1
title: A rigid cylinder sliding on a porous layer
units: mm-N-s
plugins: { biphasic: ^1, rigid-body: ^1, rigid-wall: ^1 }
variables:
  Pe: 1
  h: 1
  R: 100
  HA: 1 # MPa
  nu: 0
  k: 1 # mm^4/(N s)
  W: 1 # N/mm
  n: 100
  V: Pe * HA * k / h
  a: (1.5 * W * R * h / HA)^(1/3) # about half of the drained width
  t_end: 5 * a / V # a slide that makes the state steady
  start: -V * t_end # the cylinder ends over x = 0
  centre: start + V * t
  # Cells and steps are fine only for the last stretch.
  along: 400
  deep: 8
  steps: 100
mesh:
  type: rectangle
  origin: [start - 2 * a, -h]
  size: [[-start, 3.2 * a, a], h]
  cells: [[along / 4, along, along / 20], deep]
  grade: { top: 4, bottom: 2, right: [2, 1, 1] }
regions:
  layer:
    physics: biphasic
    solid_fraction: 0.2
    solid: { type: linear-elastic, lambda: HA * nu / (1 - nu), mu: HA * (1 - 2 * nu) / (2 - 2 * nu) }
    permeability: { type: constant, k: k }
conditions:
  - { on: bottom, fix: u }
  - { on: [left, right], fix: u.x }
  - { rigid-body: indenter }
  - { rigid-motion: indenter, x: V * t, free: y }
  - { rigid-load: indenter, force: [0, -W / n] }
  - { on: top, wall: cylinder, body: indenter, centre: [start, R * n], radius: R * n, penalty: 30 }
stages:
  - { until: 0.75 * t_end, steps: steps / 2 }
  - { until: t_end, steps: steps }
solver: { integrator: bdf2, newton: { tolerance: 1e-3 } }
probes:
  trailing_edge_mm: { on: top, value: "if(contact_status >= 0.5, x - centre, 2 * a)", reduce: min }
  leading_edge_mm: { on: top, value: "if(contact_status >= 0.5, x - centre, -2 * a)", reduce: max }
  indentation_mm: { value: -n * (indenter_u.y + contact_overlap) }
  peak_traction_MPa: { on: top, value: -n * contact_pressure, reduce: min }
  max_pressure_MPa: { on: top, value: n * p, reduce: max }
  min_pressure_MPa: { on: top, value: n * p, reduce: min }
  fluid_load_share: { value: contact_fluid_share }
outputs:
  - vtu
  - type: profile
    from: [-1.1 * a, 0]
    to: [1.1 * a, 0]
    points: 241
    values: { x_mm: x - centre, traction_MPa: -n * contact_pressure, pressure_MPa: n * p }
