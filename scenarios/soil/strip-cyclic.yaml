# yaml-language-server: $schema=../../schemas/scenario.json
# Li et al. (2010), cases 1 to 3: half of an undrained layer under a cyclic strip load, which stands in for their Fig. 2a.
#   Case 1: --set incremental=false --set dt=1e-4
#   Case 2: as it stands
#   Case 3: --set dt=1e-4, and --set cells=20
format: 1
title: An undrained layer under a cyclic strip load
units: m-kN-s
plugins: { soil: ^1, fractional-step: ^1, fic: ^1 }
variables:
  fic: 1 # 0 leaves the stabilization out
  incremental: true
  cells: 10 # along each side; a multiple of 10
  dt: 1e-3
  t_end: 0.06
mesh: { type: rectangle, size: [5, 5], cells: [cells, cells] }
sets:
  strip: { faces: x < 0.501, within: top }
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: 1e4, nu: 0.2 }
    porosity: 0.4
    density: 2000 kg/m^3
    inertia: true
    conductivity: 0
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u }
  - { on: top, fix: p }
  - { on: strip, pressure: 50 * (1 - cos(50 * pi * t)) }
  - { fic: fic }
stages:
  - { until: t_end, step: dt, scheme: { type: fractional-step, incremental: incremental } }
probes:
  settlement_m: { at: [0, 5], value: -u.y }
  p_depth1_kPa: { at: [0, 4], value: p }
  p_depth3_kPa: { at: [0, 2], value: p }
outputs: [{ type: vtu, every: 10 }]
