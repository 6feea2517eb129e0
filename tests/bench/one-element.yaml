format: 1
title: One element, to time a run from command to exit
variables: { scale: 1 }
mesh: { type: box, size: [1, 1, 1], cells: [1, 1, 1] }
regions:
  cube: { physics: solid, solid: { type: neo-hookean, E: 1, nu: 0.3 } }
conditions:
  - { on: bottom, fix: u }
  - { on: top, set: { u.z: 0.2 } }
stages:
  - { steady: true }
probes:
  force: { on: top, value: reaction.z }
