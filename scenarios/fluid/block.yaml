# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2018), section 3.4. Vortices leave through the outlet and draw fluid in, which beta = 0 does not survive.
format: 1
title: Flow past a block in a narrow channel
plugins: { fluid: ^1, fluid-velocity: ^1, backflow-stabilization: ^1, tangential-stabilization: ^1, flow-meshes: ^1 }
variables:
  Re: 400
  beta: 1
  rho_infinity: 0.5
  refine: 1
  dt: 0.1
  t_end: 200
mesh: { type: block-channel, length: 10, height: 2.5, block: 1, front: 3, fine: 0.025 / refine, coarse: 0.12 / refine }
regions:
  fluid: { physics: fluid, density: 1, pressure: { K: 1e9 }, viscosity: { mu: 1 / Re } }
conditions:
  - { no-slip: [walls, block] }
  - { on: inlet, normal-velocity: "-min(t, 1)" }
  - { on: outlet, fluid-pressure: 0 }
  - { on: outlet, backflow-stabilization: beta }
  - { on: outlet, tangential-stabilization: beta }
stages:
  - {
      until: t_end,
      step: dt,
      min_step: dt / 20,
      integrator: { type: generalized-alpha, rho_infinity: rho_infinity },
      newton: { tolerance: 1e-3 },
    }
probes:
  drag: { on: block, value: -(stress * n).x, reduce: integral }
  lift: { on: block, value: -(stress * n).y, reduce: integral }
  wake_velocity: { at: [7, 1.25], value: v.y }
  backflow: { on: outlet, value: "max(0, -dot(v, n))", reduce: integral }
outputs:
  - { type: vtu, every: 20 }
