# yaml-language-server: $schema=../../schemas/scenario.json
# Charatpangoon et al. (2018), section 4: an undrained, zoned earth dam. The slopes, the heights of the zones, the
# foundation's porosity and the shape of the motion stand in for their figures, so their Table 4 is not reproduced.
format: 1
title: A zoned earth dam under shaking
units: m-kN-s
plugins: { soil: ^1, embankment-mesh: ^1, ground-motion: ^1, kelvin-damping: ^1, pressure-projection: ^1 }
variables:
  strain: finite # or small, with law: linear-elastic
  law: neo-hookean
  damping: 0 # s, Kelvin's alpha
  peak: 3 # m/s^2
  dt: 0.01
  t_end: 15
mesh:
  type: embankment
  zones: [6, 6, 6.5]
  crest: 6
  slopes: 2.5
  foundation: [200, 10]
  cells: { across: 20, zones: [4, 4, 4], beside: 8, below: 6 }
regions:
  foundation:
    <<: &undrained { physics: soil, strain: strain, conductivity: 0, inertia: true }
    solid: { type: kelvin-damping, time: damping, solid: { type: law, E: 300 MPa, nu: 0.2 } }
    porosity: 0.2
    density: 30 / 9.81
  zone1:
    <<: *undrained
    solid: { type: kelvin-damping, time: damping, solid: { type: law, E: 17.5 MPa, nu: 0.3 } }
    porosity: 0.26
    density: 18 / 9.81
  zone2:
    <<: *undrained
    solid: { type: kelvin-damping, time: damping, solid: { type: law, E: 30 MPa, nu: 0.3 } }
    porosity: 0.44
    density: 16 / 9.81
  zone3:
    <<: *undrained
    solid: { type: kelvin-damping, time: damping, solid: { type: law, E: 50 MPa, nu: 0.3 } }
    porosity: 0.65
    density: 18 / 9.81
conditions:
  - { on: bottom, fix: u }
  - { on: [left, right], fix: u.x }
  - { ground-motion: ["peak * if(t < 15, sin(pi * t / 15)^2, 0) * sin(4 * pi * t)", 0] }
  - { pressure-projection: 1 }
stages:
  - { until: t_end, step: dt, integrator: newmark }
probes:
  crest_ux_m: { at: [0, 18.5], value: u.x }
  crest_uy_m: { at: [0, 18.5], value: u.y }
  p_peak_kPa: { on: [zone1, zone2, zone3], value: p, reduce: max }
outputs: [{ type: vtu, every: 25 }]
