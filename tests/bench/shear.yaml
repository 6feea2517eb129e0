format: 1
title: A neo-Hookean cube, sheared and stretched
variables: { scale: 1, n: floor(26 * scale + 0.5) }
mesh: { type: box, size: [1, 1, 1], cells: [n, n, n] }
regions:
  cube: { physics: solid, solid: { type: neo-hookean, E: 1, nu: 0.4 } }
conditions:
  - { on: bottom, fix: u }
  - { on: top, set: { u.x: 0.4 * t, u.y: 0, u.z: 0.3 * t } }
stages:
  - { steady: true, steps: 10, newton: { tolerance: 1e-3 } }
probes:
  shear_force: { on: top, value: reaction.x }
outputs: []
