"""Loads as the solver takes them, with what is needed to find the forces in supports under them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Array
from eigenspan._solver.motions.steady_state import Loading


class Applied(NamedTuple):
    loading: Loading
    on_joints: Array  # by part, on every freedom, held ones too
    # The span, x and amounts of each axial load that is put at its span's start.
    moved: Sequence[tuple[int, float, Array]] = ()

    def with_parts(self, on_elements: Array) -> "Applied":
        """With more parts, which load the elements alone."""
        more = (0, len(on_elements))
        return Applied(
            self.loading.with_parts(on_elements),
            np.pad(self.on_joints, (more, (0, 0))),
            [(span, x, np.pad(amounts, more)) for span, x, amounts in self.moved],
        )
