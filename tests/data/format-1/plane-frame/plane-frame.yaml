format: 1
kind: frame
title: Every part of a plane frame
damping: {loss_factor: 0.03}
self_weight: true
nodes:
  a: [0.0, 0.0]
  b: [0.0, 4.0]
  c: [6.0, 4.5]
  d: [6.0, 0.0]
  e: [8.0, 4.5]
sections:
  girder: {material: steel, shape: i, width: 0.15, depth: 0.3, flange_thickness: 0.011,
    web_thickness: 0.007}
members:
- section: W8x31
  axis: minor
  nodes: [a, b]
- section: girder
  name: roof
  nodes: [b, c]
  start_springs: {rz: 5000000.0}
- section: HEB200
  nodes: [d, c]
  end_releases: [rz]
- material: aluminium
  shape: tube
  diameter: 0.2
  thickness: 0.008
  nodes: [c, e]
supports:
- {node: a, type: fixed}
- node: d
  fix: [ux, uy]
  springs: {rz: 1000000.0}
  dashpots: {rz: 90.0}
masses:
- {node: b, mass: 400.0, rotary_inertia: 30.0}
- node: e
  mass: 20.0
  stiffness: 40000.0
  directions: [uy]
ties:
- nodes: [b, c]
  dofs: [ux]
loads:
- {node: b, fx: 2000.0, fy: -30000.0, mz: 100.0}
- {member: roof, wy: -3000.0}
harmonic_loads:
- member: roof
  x: 2.0
  unbalance: 0.05
  directions: [ux, uy]
