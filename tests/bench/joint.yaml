format: 1
title: A convex cartilage layer pressed onto a flat one and slid along it
variables: { scale: 1, deep: floor(5 * scale + 0.5) }
curves:
  press: { points: [[0, 0], [150, 1]] }
  slide: { points: [[0, 0], [150, 0], [300, 1]] }
mesh:
  type: parts
  parts:
    flat:
      mesh: {
        type: box,
        origin: [-3, 0, -1],
        size: [6, 2.5, 1],
        cells: [floor(32 * scale + 0.5), floor(16 * scale + 0.5), deep],
      }
    dome:
      mesh: {
        type: box,
        origin: [-2.6, 0, 0],
        size: [4.6, 2.3, 1],
        cells: [floor(27 * scale + 0.5), floor(15 * scale + 0.5), deep],
      }
      map: [x, y, z + ((x + 0.3)^2 + y^2) / 16 - 0.002]
regions:
  cartilage:
    physics: biphasic
    solid_fraction: 0.2
    solid: { type: holmes-mow, E: 0.4, nu: 0, beta: 0.35 }
    permeability: { type: holmes-mow, k0: 0.0027, M: 2.2, alpha: 2 }
conditions:
  - { on: [flat.front, dome.front], fix: u.y }
  - { on: flat.bottom, fix: u }
  - { on: dome.top, set: { u.x: 0.3 * slide(t), u.y: 0, u.z: -0.18 * press(t) } }
  - { on: [flat.left, flat.right, flat.back, dome.left, dome.right, dome.back], fix: p }
  - { on: dome.bottom, contact: flat.top, two_pass: true, seal: wide, scale: face, penalty: 2, pressure_penalty: 2 }
stages:
  - { until: 300, step: 25, newton: { fields: { u: 1e-3, p: 1e-2 } } }
probes:
  force: { value: contact_force.z }
outputs: []
