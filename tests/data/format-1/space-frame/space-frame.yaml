format: 1
kind: frame
title: Every part of a space frame
checks:
- avoid: [1.6, 2.4]
  direction: vertical
ground_motion: {direction: uy, displacement: 0.005}
nodes:
  a: [0.0, 0.0, 0.0]
  b: [0.0, 0.0, 3.0]
  c: [4.0, 0.0, 3.0]
  d: [4.0, 3.0, 3.0]
  e: [4.0, 3.0, 0.0]
  m: [0.0, 0.5, 3.4]
rigid_links:
- nodes: [b, m]
diaphragms:
- nodes: [b, c, d]
sections:
  post: {material: steel, shape: box, width: 0.15, depth: 0.25, thickness: 0.008}
  bar: {E: 200000000000.0, G: 80000000000.0, A: 0.004, mass_per_length: 32.0, Iy: 5.0e-05,
    Iz: 1.0e-05, J: 2.0e-05}
members:
- section: post
  axial_force: -50000.0
  nodes: [a, b]
  z_axis: [1.0, 1.0, 0.0]
- section: bar
  foundation_z: 10000.0
  nodes: [b, c]
  end_releases: [ry]
- section: bar
  nodes: [c, d]
  start_springs: {rz: 400000.0, rx: 200000.0}
- section: post
  nodes: [e, d]
supports:
- {node: a, type: fixed}
- node: e
  type: pinned
  springs: {rx: 1000000.0, ry: 2000000.0}
masses:
- node: m
  mass: 300.0
  rotary_inertia: {rx: 10.0, rz: 25.0}
