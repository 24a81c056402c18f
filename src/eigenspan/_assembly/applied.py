"""Loads as the solver takes them, with what is needed to find the forces in supports under them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array
from eigenspan._solver.motions.steady_state import Loading


class Applied(NamedTuple):
    loading: Loading
    on_joints: Array  # by part, on every freedom, held ones too
    moved: Sequence[
        tuple[int, float, Array]
    ] = ()  # span, x and amounts of axial loads put at its start

    def with_parts(self, on_elements: Array) -> "Applied":
        """With more parts, which load the elements alone."""
        more, loading = (0, len(on_elements)), self.loading
        inside = [load._replace(amounts=np.pad(load.amounts, more)) for load in loading.inside]
        return Applied(
            Loading(
                np.pad(loading.on_joints, (more, (0, 0))),
                np.concatenate((loading.on_elements, on_elements)),
                inside,
            ),
            np.pad(self.on_joints, (more, (0, 0))),
            [(span, x, np.pad(amounts, more)) for span, x, amounts in self.moved],
        )
