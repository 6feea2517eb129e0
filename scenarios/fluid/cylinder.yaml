# yaml-language-server: $schema=../../schemas/scenario.json
# Vortex shedding at Re = 100, as in Ateshian et al. (2018), in the channel of Schäfer and Turek's benchmark 2D-2.
format: 1
title: Flow past a cylinder
plugins: { fluid: ^1, fluid-velocity: ^1, flow-meshes: ^1 }
variables:
  Re: 100
  D: 0.1
  U: 1 # mean speed at the inlet
  refine: 1
  dt: 0.005
  t_end: 7
  dynamic_force: U^2 * D / 2
mesh: {
  type: cylinder-channel,
  length: 2.2,
  height: 0.41,
  diameter: D,
  centre: [0.2, 0.2],
  around: floor(20 * refine),
  coarse: 0.025 / refine,
}
regions:
  fluid: { physics: fluid, density: 1, pressure: { K: 1e9 }, viscosity: { mu: U * D / Re } }
conditions:
  - { no-slip: [walls, cylinder] }
  - { on: inlet, normal-velocity: "-U * sin(pi / 2 * min(1, t * U / (2 * D)))^2", profile: parabolic }
  - { on: outlet, fluid-pressure: 0 }
  - { on: outlet, backflow-stabilization: 1 }
  - { on: outlet, tangential-stabilization: 1 }
stages:
  - { until: t_end, step: dt, integrator: { type: generalized-alpha, rho_infinity: 0.5 }, newton: { tolerance: 1e-3 } }
probes:
  # The reactions give the viscous force an order more accurately than the stress at the wall does.
  friction_drag: { on: cylinder, value: -viscous_reaction.x / dynamic_force }
  friction_lift: { on: cylinder, value: -viscous_reaction.y / dynamic_force }
  pressure_drag: { on: cylinder, value: p * n.x / dynamic_force, reduce: integral }
  pressure_lift: { on: cylinder, value: p * n.y / dynamic_force, reduce: integral }
  drag_coefficient: { value: friction_drag + pressure_drag }
  lift_coefficient: { value: friction_lift + pressure_lift }
outputs:
  - { type: vtu, every: 20 }
