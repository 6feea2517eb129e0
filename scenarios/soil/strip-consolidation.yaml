# yaml-language-server: $schema=../../schemas/scenario.json
# Aubram (2019), section 3.2: half of a layer on a smooth, sealed base, under a strip load.
format: 1
title: Consolidation under a strip load
units: m-kN-s
plugins: { soil: ^1, fixed-stress: ^1 }
variables:
  scheme: fixed-stress # or monolithic
  h: 0.25 # the cell size
  base: u.y # smooth; u is rough
  load: 10 # kPa
  t_end: 180
mesh: { type: rectangle, size: [16, 4], cells: [floor(16 / h), floor(4 / h)] }
sets:
  strip: { faces: x < 4.001, within: top }
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: 15000, nu: 0.25 }
    porosity: 0.4
    fluid_modulus: 2e6
    conductivity: 1e-4
    fluid_weight: 10
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: base }
  - { on: top, fix: p }
  - { on: strip, pressure: load }
stages:
  - { until: t_end, scheme: scheme }
probes:
  settlement_m: { at: [0, 4], value: -u.y }
  p_depth2_kPa: { at: [0, 2], value: p }
  p_depth4_kPa: { at: [0, 0], value: p }
outputs: [{ type: vtu, every: 50 }]
