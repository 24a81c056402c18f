"""Exact natural frequencies, mode shapes, buckling loads and response of beams, frames and plates.

The names in `__all__` are the public interface. Modules that start with an underscore are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from eigenspan._errors import ModelError, ModelWarning

if TYPE_CHECKING:
    from eigenspan._analysis.comfort.crowd import Crowd
    from eigenspan._analysis.comfort.footfall import Footfall
    from eigenspan._analysis.comparison.result import Comparison
    from eigenspan._analysis.design.screening import Screening
    from eigenspan._analysis.design.selection import Selection
    from eigenspan._analysis.design.sensitivity import Sensitivities
    from eigenspan._analysis.design.tuning import Tuning
    from eigenspan._analysis.modes.bands import Bands
    from eigenspan._analysis.modes.result import Modes
    from eigenspan._analysis.response.harmonic import Response
    from eigenspan._analysis.response.response_spectrum import SpectrumResponse
    from eigenspan._analysis.stability.buckling import Buckling
    from eigenspan._analysis.stability.load_curve import LoadCurve
    from eigenspan._analysis.time.history import History
    from eigenspan._analysis.time.record import Record
    from eigenspan._analysis.time.speeds import CrossingSweep
    from eigenspan._analysis.verdict import Verdict
    from eigenspan._api.kinds import Beam, Frame, Plate
    from eigenspan._api.loading import (
        from_dict,
        from_opensees,
        from_pynite,
        from_template,
        load,
        load_record,
    )
    from eigenspan._api.model import Model
    from eigenspan._sweeps.result import Sweep
    from eigenspan._views.export import save_plot

__version__ = "0.3.0"

__all__ = [
    "Bands",
    "Beam",
    "Buckling",
    "Comparison",
    "CrossingSweep",
    "Crowd",
    "Footfall",
    "Frame",
    "History",
    "LoadCurve",
    "Model",
    "ModelError",
    "ModelWarning",
    "Modes",
    "Plate",
    "Record",
    "Response",
    "Screening",
    "Selection",
    "Sensitivities",
    "SpectrumResponse",
    "Sweep",
    "Tuning",
    "Verdict",
    "from_dict",
    "from_opensees",
    "from_pynite",
    "from_template",
    "load",
    "load_record",
    "save_plot",
]

# Names load on first use, so that `eigenspan --help` waits for neither NumPy nor Numba.
_HOMES = {
    "Bands": "_analysis.modes.bands",
    "Beam": "_api.kinds",
    "Buckling": "_analysis.stability.buckling",
    "Comparison": "_analysis.comparison.result",
    "CrossingSweep": "_analysis.time.speeds",
    "Crowd": "_analysis.comfort.crowd",
    "Footfall": "_analysis.comfort.footfall",
    "Frame": "_api.kinds",
    "History": "_analysis.time.history",
    "LoadCurve": "_analysis.stability.load_curve",
    "Model": "_api.model",
    "Modes": "_analysis.modes.result",
    "Plate": "_api.kinds",
    "Record": "_analysis.time.record",
    "Response": "_analysis.response.harmonic",
    "Screening": "_analysis.design.screening",
    "Selection": "_analysis.design.selection",
    "Sensitivities": "_analysis.design.sensitivity",
    "SpectrumResponse": "_analysis.response.response_spectrum",
    "Sweep": "_sweeps.result",
    "Tuning": "_analysis.design.tuning",
    "Verdict": "_analysis.verdict",
    "from_dict": "_api.loading",
    "from_opensees": "_api.loading",
    "from_pynite": "_api.loading",
    "from_template": "_api.loading",
    "load": "_api.loading",
    "load_record": "_api.loading",
    "save_plot": "_views.export",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'eigenspan' has no attribute {name!r}")
        home = importlib.import_module(f"eigenspan.{_HOMES[name]}")
        globals()[name] = getattr(home, name)
        return globals()[name]
