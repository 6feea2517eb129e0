# yaml-language-server: $schema=../../schemas/scenario.json
# After Ateshian et al. (2018), section 3.5: its diameters and its blood, with a generated shape and a stand-in pulse.
format: 1
title: Pulsatile flow in a carotid bifurcation
units: SI
plugins: { fluid: ^1, fluid-velocity: ^1, windkessel: ^1, flow-meshes: ^1 }
variables:
  R1: 2e8 Pa s/m^3
  R2: 5e8 Pa s/m^3
  p0: 13.3 kPa
  refine: 1
  dt: 2e-3
  t_end: 0.5
  speed: "0.1 * min(1, t / 0.02) + if(t > 0.1 && t < 0.3, 0.38 * sin(pi * (t - 0.1) / 0.2)^2, 0)"
mesh:
  type: bifurcation
  diameters: [6.28 mm, 4.26 mm, 3.04 mm]
  lengths: [20 mm, 25 mm, 25 mm]
  angles: [25, 35]
  around: 8 * floor(3 * refine)
  rings: floor(4 * refine)
  spacing: 1.2e-3 / refine
regions:
  blood: { physics: fluid, density: 1060, pressure: { K: 2 GPa }, viscosity: { mu: 0.004 } }
conditions:
  - { no-slip: walls }
  - { on: inlet, normal-velocity: -speed, profile: parabolic }
  - { on: outlet1, resistance: R1, distal_pressure: p0 }
  - { on: outlet2, resistance: R2, distal_pressure: p0 }
  - { on: [outlet1, outlet2], backflow-stabilization: 1 }
  - { on: [outlet1, outlet2], tangential-stabilization: 1 }
  - { initial-fluid-pressure: p0 }
stages:
  - { until: t_end, step: dt, integrator: { type: generalized-alpha, rho_infinity: 0 }, newton: { tolerance: 1e-3 } }
probes:
  inflow: { on: inlet, value: "-dot(v, n)", reduce: integral }
  outflow1: { value: outlet1_flow }
  outflow2: { value: outlet2_flow }
  inlet_pressure_Pa: { on: inlet, value: p }
  peak_wall_shear_Pa: { on: walls, value: norm(wall_shear), reduce: max }
outputs:
  - { type: vtu, every: 10 }
