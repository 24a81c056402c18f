format: 1
kind: beam
title: Every part of a beam
theory: timoshenko
damping: {ratio: 0.02}
checks:
- {name: fan, speed: 15.0, speed_to: 20.0, margin: 15.0, harmonics: 2.0}
- {minimum: 3.0}
ground_motion: {acceleration: 0.980665, phase: 0.5235987755982988}
response_spectrum:
  periods: [0.0, 4.0]
  accelerations: [2.941995, 0.980665]
  combination: srss
sections:
  deep: {material: glulam, shape: rectangle, width: 0.2, depth: 0.6}
  shallow: {material: glulam, shape: rectangle, width: 0.2, depth: 0.35000000000000003}
segments:
- {section: IPE 300, added_mass_per_length: 203.94324259558567, axial_force: -40000.0,
  length: 5.0}
- {section: deep, end_section: shallow, length: 3.81}
- {E: 30000000000.0, nu: 0.2, density: 2400.0, A: 0.1, foundation: 4000000.0, I: 0.001,
  shear_area: 0.08, length: 3.0}
supports:
- {x: 0.0, type: pinned, rotational_stiffness: 900000.0, rotational_dashpot: 50.0}
- {x: 5.0, type: spring, stiffness: 8000000.0, dashpot: 1000.0}
masses:
- {x: 2.0, mass: 300.0, rotary_inertia: 12.0}
- {x: 3.0, mass: 40.0, stiffness: 90000.0, dashpot: 300.0}
hinges:
- {x: 6.0, rotational_stiffness: 2000000.0}
harmonic_loads:
- {x: 1.0, force: 500.0, moment: 20.0, phase: 1.0}
- {force_per_length: 90.0, start: 0.0, end: 4.0}
