format: 1
kind: plate
title: Every part of a plate
width: 4.0
sections:
  slab: {material: concrete, thickness: 0.16, added_mass_per_area: 120.0}
panels:
- {force_along: -200000.0, force_across: 50000.0, length: 5.0, section: slab}
- {E: 30000000000.0, nu: 0.15, density: 2400.0, thickness: 0.2, foundation: 2000000.0,
  length: 3.0}
supports:
- {x: 0.0, type: fixed}
- {x: 5.0, type: spring, stiffness: 60000000.0, rotational_stiffness: 1000000.0, dashpot: 500.0}
masses:
- {x: 8.0, mass: 150.0, rotary_inertia: 4.0}
hinges:
- {x: 6.0, rotational_stiffness: 3000000.0}
harmonic_loads:
- {x: 2.0, y: 1.5, force: 800.0}
- {pressure: 100.0, start: 5.0, end: 8.0, phase: 1.5707963267948966}
