# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2018), section 3.1. The two profiles compare with Tables I and II of Ghia et al. (1982).
format: 1
title: Lid-driven cavity in one layer of tetrahedra
plugins: { fluid: ^1, fluid-velocity: ^1, flow-meshes: ^1 }
variables:
  Re: 400
  K: 1e9
  cells: 128
  cell: tet4 # or tet10, hex8, hex20, hex27
  Re0: min(Re, 100) # the steady stage raises the Reynolds number from here, doubling it at each step
mesh: { type: cavity, cells: cells, cell: cell, depth: 0.01 }
regions:
  fluid: { physics: fluid, density: 1, pressure: { K: K }, viscosity: { mu: 1 / (Re0 * (Re / Re0)^t) } }
conditions:
  - { no-slip: walls }
  - { on: lid, set: { v.x: 1, v.y: 0 }, priority: -1 }
  - { on: corners, fluid-pressure: 0 } # the pressure is singular there
  - { on: sides, fix: v.z }
stages:
  - { steady: true, steps: 1 + floor(log(Re / Re0) / log(2)) }
probes:
  u_centre: { at: [0.5, 0.5, 0.005], value: v.x }
  v_centre: { at: [0.5, 0.5, 0.005], value: v.y }
  vorticity_centre: { at: [0.5, 0.5, 0.005], value: vorticity.z }
outputs:
  - vtu
  - {
      type: profile,
      from: [0.5, 0, 0.005],
      to: [0.5, 1, 0.005],
      points: 129,
      values: { u: v.x },
      file: u_vertical_centreline.csv,
    }
  - {
      type: profile,
      from: [0, 0.5, 0.005],
      to: [1, 0.5, 0.005],
      points: 129,
      values: { v: v.y },
      file: v_horizontal_centreline.csv,
    }
