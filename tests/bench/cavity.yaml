# yaml-language-server: $schema=../../schemas/scenario.json
format: 1
title: Start-up of the lid-driven cavity at Re = 400
variables: { scale: 1, cells: floor(128 * scale + 0.5) }
mesh: { type: cavity, cells: cells, cell: hex8, depth: 0.01 }
regions:
  fluid: { physics: fluid, density: 1, pressure: { K: 1e9 }, viscosity: { mu: 0.0025 }, smoothing: 0 }
conditions:
  - { no-slip: walls }
  - { on: lid, set: { v.x: "min(t, 1)", v.y: 0 }, priority: -1 }
  - { on: sides, fix: v.z }
  - { on: corners, fix: e }
stages:
  - { until: 10, steps: 40, integrator: { type: generalized-alpha, rho_infinity: 0 }, newton: { tolerance: 1e-3 } }
probes:
  centre_vx: { at: [0.5, 0.5, 0], value: v.x }
  centre_vy: { at: [0.5, 0.5, 0], value: v.y }
outputs: []
