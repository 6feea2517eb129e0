# yaml-language-server: $schema=../../schemas/scenario.json
# Ateshian et al. (2010), section 3.4: two layers from the inner rim of a torus, turned by 90 degrees against each other.
format: 1
title: Normal contact of saddle-shaped cartilage layers
units: mm-N-s
plugins: { biphasic: ^1, holmes-mow: ^1, sliding-contact: ^1 }
variables:
  lambda: 0 # MPa
  mu: 0.2 # MPa
  beta: 0.35
  k0: 2.7e-3 # mm^4/(N s)
  M: 2.2
  alpha: 2
  phi: 0.2 # solid fraction
  convex: 2.5 # the radii of curvature at the centre
  concave: 3.5
  R: 1.5 # of the rim, seen along z
  h: 0.4 # thickness
  approach: 0.3
  t_end: 1
  steps: 20
  rings: 7 # with these, 19,200 cells
  around: 48
  layers: 20
  # The point at a depth below the lower layer's surface, for a disc from z = -h to 0.
  across: sqrt(convex^2 - y^2)
  ring: concave + convex - across
  surface: "[x, y, concave - sqrt(ring^2 - x^2)]"
  outwards: "[-x * across / ring, y, (concave - surface.z) * across / ring] / convex"
  layer: surface + z * outwards
mesh:
  type: parts
  parts:
    lower:
      mesh: &disc {
        type: cylinder,
        radius: R,
        height: h,
        origin: [0, 0, -h],
        cells: [rings, around, layers],
        grade: { top: 5, bottom: 5 },
      }
      map: layer
    upper: { mesh: *disc, map: [layer.y, layer.x, -layer.z] }
regions:
  cartilage:
    physics: biphasic
    solid_fraction: phi
    solid: { type: holmes-mow, lambda: lambda, mu: mu, beta: beta }
    permeability: { type: holmes-mow, k0: k0, M: M, alpha: alpha }
conditions:
  - { on: lower.bottom, fix: u }
  - { on: upper.bottom, set: { u.x: 0, u.y: 0, u.z: -approach * t / t_end } }
  - { on: [lower.outer, upper.outer], fix: p }
  - { on: upper.top, contact: lower.top, two_pass: true, penalty: 1, pressure_penalty: 1 }
stages:
  - { until: t_end, steps: steps, newton: { tolerance: 1e-3 } }
probes:
  force_N: { value: contact_force.z }
  area_mm2: { value: contact_area }
  fluid_load_share: { value: contact_fluid_share }
  centre_pressure_MPa: { at: [0, 0, -1e-6 * h], value: p }
  upper_centre_pressure_MPa: { at: [0, 0, 1e-6 * h], value: p }
  overlap_mm: { value: contact_overlap }
