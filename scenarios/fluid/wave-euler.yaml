# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2018), section 3.3: a pulse runs along a closed duct of air and back. Only the integrator loses energy.
format: 1
title: A pressure wave in an inviscid fluid by backward Euler
units: SI
plugins: { fluid: ^1, fluid-velocity: ^1 }
variables:
  T: 3e-4 # length of the pulse
  area: 0.1 * 0.05
  cells: 2000
  dt: 5e-6
  t_end: 6e-3
mesh: { type: line, origin: [-0.5], size: 1, cells: cells }
regions:
  air: { physics: fluid, density: 1.225, pressure: { K: 101325 } }
conditions:
  - { on: left, normal-velocity: "if(t < T, -(1 - cos(2 * pi * t / T)) / 2, 0)", nodal: false }
stages:
  - {
      until: t_end,
      step: dt,
      integrator: backward-euler,
      newton: { tolerance: 1e-5 },
    }
probes:
  energy_J: { on: all, value: energy * area, reduce: integral }
  peak_pressure_Pa: { on: all, value: p, reduce: max }
outputs:
  - { type: profile, from: [-0.5], to: [0.5], points: 501, values: { p: p }, times: [t_end / 4, t_end / 2, t_end] }
