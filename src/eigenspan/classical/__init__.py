"""The papers' own hand methods and design tables, on the solver's member kernels.

Their sign convention is kept: rotations and end moments are positive clockwise, deflections and
end forces positive downward. λ = L (mω²/EI)^¼.
"""

from eigenspan.classical._constants import (
    BarConstants,
    bar_constants,
    deflection_coefficients,
    plate_constants,
)
from eigenspan.classical._design_tables import table
from eigenspan.classical._hand_method import HandMethod, HandRoots, Worksheet
from eigenspan.classical._point_load import dunkerley, period_coefficient
from eigenspan.classical._rigidity import (
    spring_from_frequency,
    spring_parameter,
    support_rigidity,
    tabulated_rigidity,
)
from eigenspan.classical._verify import verify

__all__ = [
    "BarConstants",
    "HandMethod",
    "HandRoots",
    "Worksheet",
    "bar_constants",
    "deflection_coefficients",
    "dunkerley",
    "period_coefficient",
    "plate_constants",
    "spring_from_frequency",
    "spring_parameter",
    "support_rigidity",
    "table",
    "tabulated_rigidity",
    "verify",
]
