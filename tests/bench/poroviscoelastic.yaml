format: 1
title: The 14,400 steps on 40 cells of Stuebner and Haider (2010), with 20 relaxation times
units: mm-N-s
variables: { scale: 1, h: 1.28 }
curves: { ramp: { points: [[0, 0], [10, 1]] } }
mesh: { type: line, size: [h], cells: [40] }
regions:
  layer:
    physics: biphasic
    strain: small
    solid_fraction: 0.2
    solid: {
      type: continuous-spectrum,
      elastic: { type: linear-elastic, E: 1.29, nu: 0 },
      c: 1,
      tau1: 0.01,
      tau2: 200,
      intervals: 10,
    }
    permeability: { type: constant, k: 1.72e-3 }
conditions:
  - { on: left, set: { u.x: 0.1 * h * ramp(t), p: 0 } }
  - { on: right, fix: u.x }
stages:
  - { until: 3600 * scale, step: 0.25 }
probes:
  surface_stress_MPa: { on: left, value: -reaction.x }
  base_pressure_MPa: { at: [h], value: p }
outputs: []
