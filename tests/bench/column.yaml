format: 1
title: Confined compression over many steps, the kind of small run that a fit repeats
variables: { scale: 1, n: floor(100 * scale + 0.5) }
curves: { ramp: { points: [[0, 0], [1000, 1]] } }
mesh: { type: box, size: [0.1, 0.1, 1], cells: [1, 1, n] }
regions:
  column:
    physics: biphasic
    solid_fraction: 0.2
    solid: { type: holmes-mow, E: 0.4, nu: 0, beta: 0.35 }
    permeability: { type: holmes-mow, k0: 0.0027, M: 2.2, alpha: 2 }
conditions:
  - { on: all, fix: [u.x, u.y] }
  - { on: bottom, fix: u.z }
  - { on: top, set: { u.z: -0.2 * ramp(t) } }
  - { on: top, fix: p }
stages:
  - { until: 2000, step: 1, newton: { fields: { u: 1e-3, p: 1e-2 } } }
probes:
  base_pressure: { at: [0, 0, 0], value: p }
outputs: []
