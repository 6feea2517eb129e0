# yaml-language-server: $schema=../../schemas/scenario.json
# A plug on its bone swells freely in saline, and is then compressed by a frictionless, sealed platen
# that fits its swollen surface.
# The values are of the usual size for cartilage, and are not fitted to any specimen.
format: 1
title: Swollen, fibril-reinforced cartilage whose properties change with depth
units: mm-N-s
plugins: { biphasic: ^1, mixture: ^1, neo-hookean: ^1, donnan: ^1, fibres: ^1, fibre-laws: ^1, holmes-mow: ^1 }
variables:
  H: 1.5
  R: 2
  depth: 1 - y / H # 0 at the surface, 1 at the bone
  bath: 300 mM # osmolarity: twice the concentration of salt
  charge_surface: 100 mM
  charge_deep: 220 mM
  E_fibril: 40 MPa
  compression: 0.1 # of the unswollen thickness
  t_ramp: 100
  t_end: 3000
mesh: { type: rectangle, axisymmetric: true, size: [R, H], cells: [10, 6], cell: quad9, grade: { right: 15, top: 2 } }
regions:
  cartilage:
    physics: biphasic
    solid_fraction: 0.15 + 0.15 * depth
    solid:
      type: mixture
      solids:
        - { type: neo-hookean, E: 0.15 + 0.45 * depth, nu: 0.05 }
        - type: donnan
          cF0: min(t, 1) * (charge_surface + (charge_deep - charge_surface) * depth)
          bosm: bath
        # The fibrils lie along the surface at the top, and stand on the bone at the bottom.
        - type: fibre-distribution
          fibres: { type: fibre-pow-linear, E: E_fibril, lam0: 1.05 }
          density: { type: ellipsoidal, semiaxes: [3 - 2 * depth, 1 + 2 * depth, 3 - 2 * depth] }
          scheme: { type: octahedral, divisions: 6 }
    permeability: { type: holmes-mow, k0: 3e-3 - 2e-3 * depth, M: 2.2, alpha: 2 }
conditions:
  - { on: left, fix: u.x }
  - { on: bottom, fix: u }
  - { on: right, fix: p }
curves: { ramp: { points: [[1, 0], [1 + t_ramp, 1]] } }
stages:
  - { name: swelling, steady: true, steps: 4 }
  - name: compression
    until: t_end
    tolerance: 3e-3
    conditions: [{ on: top, set: { u.y: -compression * H * ramp(t) }, relative: true }]
probes:
  thickness_mm: { at: [0, H], value: H + u.y }
  nominal_stress_MPa: { on: top, value: -reaction.y / (pi * R^2) }
  centre_pressure_MPa: { at: [0, H / 2], value: p }
  surface_stretch: { at: [0, 0.95 * H], value: F.yy }
  deep_stretch: { at: [0, 0.05 * H], value: F.yy }
