# yaml-language-server: $schema=../../schemas/scenario.json
# Li et al. (2010), case 4: half of an undrained, elastoplastic layer under a sudden strip load.
format: 1
title: An undrained elastoplastic layer under a sudden strip load
units: m-kN-s
plugins: { soil: ^1, fractional-step: ^1, fic: ^1, drucker-prager: ^1 }
variables:
  fic: 1 # 0 leaves the stabilization out
  incremental: true
  cells: 10 # along each side; a multiple of 10
  dt: 1e-3
  t_end: 0.1
mesh: { type: rectangle, size: [5, 5], cells: [cells, cells] }
sets:
  strip: { faces: x < 0.501, within: top }
regions:
  ground:
    physics: soil
    solid: { type: drucker-prager, E: 1e4, nu: 0.2, cohesion: 10, friction: 35, dilatancy: 12, hardening: 10 }
    porosity: 0.4
    density: 2000 kg/m^3
    inertia: true
    conductivity: 0
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u }
  - { on: top, fix: p }
  - { on: strip, pressure: "1000 * min(1, t / 0.01)" }
  - { fic: fic }
stages:
  - { until: t_end, step: dt, scheme: { type: fractional-step, incremental: incremental } }
probes:
  settlement_m: { at: [0, 5], value: -u.y }
  p_depth1_kPa: { at: [0, 4], value: p }
  p_depth3_kPa: { at: [0, 2], value: p }
  plastic_strain_peak: { on: all, value: equivalent_plastic_strain, reduce: max }
outputs: [{ type: vtu, every: 10 }]
