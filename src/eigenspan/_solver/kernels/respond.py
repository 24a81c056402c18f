"""The steady response to loads, for a run of trials."""

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.jit import allocating_kernel
from eigenspan._elements.record import POINT, Trial, force_unit
from eigenspan._elements.series import Scratch
from eigenspan._elements.shape import loaded_ends
from eigenspan._solver.kernels.factor import Layout, Pattern, Work, count_below, solve


@allocating_kernel
def respond(
    layout: Layout,
    pattern: Pattern,
    scratch: Scratch,
    work: Work,
    trials: Floats,
    loads: Array,
    freedoms: Array,
    coordinates: Array,
    forces: Array,
) -> None:
    """Every array is by case. `freedoms` comes in as the loads on them; the last two as zeros.

    A loaded element is a particular solution, d₀ and f₀, plus a free one: f = S (d - d₀) + f₀.
    """
    for case in range(len(trials)):
        trial = Trial(trials[case, 0], trials[case, 1], trials[case, 2], trials[case, 3])
        for e in range(len(layout.elements)):
            element, load, first = layout.elements[e], loads[case, e], layout.first[e]
            if element.kind == POINT:
                forces[case, first] = -(load[0] + load[1] * element.mass)
            elif load[0] != 0.0 or load[1] != 0.0:
                loaded_ends(element, layout.profiles, trial, load, scratch)
                unit = force_unit(element, trial, forces)
                for i in range(element.kind):
                    coordinates[case, first + i] = scratch.ends[4, i]
                    forces[case, first + i] = unit * scratch.ends[4, 4 + i]
        count_below(layout, pattern, trial, scratch, work)
        solve(layout, pattern, work, freedoms[case], coordinates[case], forces[case])
