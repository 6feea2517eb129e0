# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2018), section 3.6: the experiment of Seeley and Young (1976), a pipe with a plug in it.
format: 1
title: Pressure loss across a stenosis
plugins: { fluid: ^1, fluid-velocity: ^1, backflow-stabilization: ^1, tangential-stabilization: ^1, flow-meshes: ^1 }
variables:
  Re: 200
  D: 0.0127
  U: 1
  before: 0.3 # the pressure ports, from the plug's two faces
  after: 0.61
  refine: 1
  jet: max(1, Re / 200) # the jet lengthens with Re, and must die out before the outlet
  mu: U * D / Re
  poiseuille: 32 * mu * U * (before + 2 * D + after) / D^2
# A parabolic inlet takes the place of the 1.5 m of pipe in which the experiment's flow developed.
mesh: {
  type: stenosis,
  diameter: D,
  hole: D / 4,
  plug: 2 * D,
  upstream: before + D,
  downstream: jet * (after + D),
  fine: D / 400 / refine,
  coarse: jet * D / 4 / refine,
  growth: 1 + 0.1 / refine,
}
regions:
  fluid: { physics: fluid, density: 1, pressure: { K: 2.2e9 }, viscosity: { mu: mu } }
conditions:
  - { no-slip: walls }
  - { on: axis, fix: v.x }
  - { on: inlet, normal-velocity: -U * t^2, profile: parabolic }
  - { on: outlet, fluid-pressure: 0 }
  - { on: outlet, backflow-stabilization: 1 }
  - { on: outlet, tangential-stabilization: 1 }
stages:
  - { steady: true, steps: 10 }
probes:
  inflow: { on: inlet, value: "-dot(v, n)", reduce: integral }
  outflow: { on: outlet, value: "dot(v, n)", reduce: integral }
  upstream_pressure: { at: [D / 4, -before], value: p }
  downstream_pressure: { at: [D / 4, 2 * D + after], value: p }
  euler_number: { value: (upstream_pressure - downstream_pressure - poiseuille) / U^2 }
  peak_wall_shear: { on: walls, value: norm(wall_shear), reduce: max }
