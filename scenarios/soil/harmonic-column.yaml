# yaml-language-server: $schema=../../schemas/scenario.json
# Charatpangoon et al. (2018), section 3.2. Their stiffer soil has lambda = 28850 and mu = 19230.
format: 1
title: A column under a harmonic load
units: m-kN-s
plugins: { soil: ^1, neo-hookean: ^1, kelvin-damping: ^1 }
variables:
  lambda: 8400 # kPa
  mu: 5600
  damping: 0 # s, Kelvin's alpha
  k: 0.01 # m/s
  H: 20
  load: 1.5 # kPa, the mean
  omega: 50
  strain: finite
  t_end: 0.5
mesh: { type: rectangle, size: [1, H], cells: [1, 160], cell: quad9, grade: { top: 10 } }
regions:
  ground:
    physics: soil
    strain: strain
    solid: { type: kelvin-damping, time: damping, solid: { type: neo-hookean, lambda: lambda, mu: mu } }
    porosity: 0.42
    conductivity: k
    grain_density: 2700 kg/m^3
    inertia: true
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: top, fix: p }
  - { on: top, pressure: load * (1 - cos(omega * t)) }
stages:
  - { until: t_end, step: 0.05 / omega, integrator: newmark }
probes:
  settlement_z0_mm: { at: [0, H], value: -1000 * u.y }
  settlement_z1_mm: { at: [0, H - 1], value: -1000 * u.y }
  settlement_z2_mm: { at: [0, H - 2], value: -1000 * u.y }
  p_z1_kPa: { at: [0, H - 1], value: p }
  p_z2_kPa: { at: [0, H - 2], value: p }
outputs: [{ type: vtu, every: 10 }]
