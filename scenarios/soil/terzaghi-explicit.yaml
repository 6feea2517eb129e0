# yaml-language-server: $schema=../../schemas/scenario.json
# A confined layer on a sealed base, loaded at once and drained at the top. Aubram (2019), section 3.1.
format: 1
title: Terzaghi's consolidation, explicitly coupled
units: m-kN-s
plugins: { soil: ^1, fixed-stress: ^1 }
variables:
  E: 15000 # kPa
  nu: 0.25
  n: 0.4 # porosity
  Kf: 2e6 # kPa, the bulk modulus of the fluid
  k: 1e-4 # m/s, hydraulic conductivity
  gamma_f: 10 # kN/m^3
  H: 1
  load: 10 # kPa
  t_end: 12
  scheme: fixed-stress
  # What follows from these: the coefficient of consolidation, and how far drainage reaches in the run.
  cv: k / gamma_f / ((1 + nu) * (1 - 2 * nu) / (E * (1 - nu)) + n / Kf)
  reach: min(0.9 * H, 4 * sqrt(cv * t_end))
  # The cell size there. It sets the step, so a run that lasts long after the layer has drained takes larger cells.
  h: max(min(H, sqrt(cv * t_end)) / 50, min(H / 8, sqrt(cv * t_end) / 300)) * lag
  lag: min(1, sqrt(0.6 * (1 + nu) / (1 - nu))) # the split lags more at a low Poisson's ratio
mesh:
  type: rectangle
  size: [H / 10, [H - reach, reach]]
  cells: [1, ["max(1, floor(min(60, (H - reach) / h)))", floor(reach / h)]]
regions:
  ground:
    physics: soil
    solid: { type: linear-elastic, E: E, nu: nu }
    porosity: n
    fluid_modulus: Kf
    conductivity: k
    fluid_weight: gamma_f
conditions:
  - { on: [left, right], fix: u.x }
  - { on: bottom, fix: u.y }
  - { on: top, fix: p }
  - { on: top, pressure: load }
stages:
  - { until: t_end, scheme: scheme } # the scheme chooses a stable step
probes:
  settlement_m: { at: [0, H], value: -u.y }
  p_base_kPa: { at: [0, 0], value: p }
outputs: [{ type: vtu, every: floor(1 + cv * t_end / h^2 / 40) }]
