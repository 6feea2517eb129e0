# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2018), section 3.2. The dimensions and the parabolic inlet stand in for those of the experiment.
format: 1
title: Flow over a backward-facing step
plugins: { fluid: ^1, fluid-velocity: ^1, flow-meshes: ^1 }
variables:
  Re: 229 # with a step, a density and a viscosity of 1, this is the mean speed at the inlet
  refine: 1
mesh: {
  type: step-channel,
  step: 1,
  height: 3,
  upstream: 4,
  downstream: 36,
  fine: 0.025 / refine,
  coarse: 0.15 / refine,
}
regions:
  fluid: { physics: fluid, density: 1, pressure: { K: 1e9 }, viscosity: { mu: 1 } }
conditions:
  - { no-slip: walls }
  - { on: inlet, normal-velocity: -Re * t^2, profile: parabolic }
  - { on: outlet, fluid-pressure: 0 }
  - { normal-flow: outlet }
stages:
  - { steady: true, steps: 5 }
sets:
  floor: { faces: "near(y, 0)", within: walls }
probes:
  inflow: { on: inlet, value: "-dot(v, n)", reduce: integral }
  outflow: { on: outlet, value: "dot(v, n)", reduce: integral }
  inlet_pressure: { on: inlet, value: p }
  reattachment: { on: floor, value: "if(wall_shear.x < 0, x, 0)", reduce: max }
outputs:
  - vtu
  - { type: profile, from: [4, 0], to: [4, 3], values: { u: v.x / Re }, file: profile_x4.csv }
  - { type: profile, from: [8, 0], to: [8, 3], values: { u: v.x / Re }, file: profile_x8.csv }
