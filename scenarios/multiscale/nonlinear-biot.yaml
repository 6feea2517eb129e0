# grain-material.json is the material.json of pressurized-grain.yaml.
format: 1
title: Steady flow along a bar whose permeability grows with the pressure (Brown 2012, Eqs. 3.48 and 3.49)
plugins: { biot: ^1 }
variables: { material: grain-material.json, inlet: 1, source: 0, E: 4, nu: 0.3 }
mesh: { type: rectangle, size: [1, 0.1], cells: [20, 1], cell: quad9 }
regions:
  bar: { physics: biot, material: material, viscosity: 1, E: E, nu: nu, source: source }
conditions:
  - { on: left, fix: u.x }
  - { on: [bottom, top], fix: u.y }
  - { on: left, set: { p: inlet } }
  - { on: right, fix: p }
stages:
  - { steady: true }
probes:
  mid_pressure: { at: [0.5, 0], value: p }
  flow: { on: left, value: inflow / 0.1 }
  elongation: { at: [1, 0], value: u.x }
