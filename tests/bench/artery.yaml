format: 1
title: A fibre-reinforced, nearly incompressible tube, stretched by 20 % and inflated
variables: { scale: 1 }
mesh:
  type: cylinder
  inner_radius: 0.65
  radius: 0.75
  height: 4
  cells: ["max(1, floor(4 * scale + 0.5))", floor(80 * scale + 0.5), floor(40 * scale + 0.5)]
regions:
  wall:
    physics: solid
    axes: { a: [-y, x, 0], d: [0, 0, 1] }
    solid: {
      type: holzapfel-gasser-ogden,
      c: 30,
      k1: 60,
      k2: 2,
      kappa: 0.1,
      gamma: 40 deg,
      K: 3000,
      volumetric: simo-taylor,
    }
conditions:
  - { on: bottom, fix: u }
  - { on: top, set: { u.x: 0, u.y: 0, u.z: 0.8 * t } }
  - { on: inner, pressure: 8 * t }
stages:
  - { steady: true, steps: 10, newton: { tolerance: 1e-3 } }
probes:
  widening: { at: [0.75, 0, 2], value: u.x }
outputs: []
