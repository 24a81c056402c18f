"""Beams, frames and plates."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis import requests
from eigenspan._api.model import BucklingT, Frequency, Model, ModesT
from eigenspan._errors import ModelError
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.regular import regular_frame
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import LENGTH

if TYPE_CHECKING:
    from eigenspan._analysis.modes.bands import Bands
    from eigenspan._analysis.modes.kinds import BeamModes, FrameModes, PlateModes  # noqa: F401
    from eigenspan._analysis.response.harmonic_members import BeamResponse, FrameResponse  # noqa: F401
    from eigenspan._analysis.response.harmonic_plate import PlateResponse
    from eigenspan._analysis.response.response_spectrum import (  # noqa: F401
        BeamSpectrumResponse,
        FrameSpectrumResponse,
    )
    from eigenspan._analysis.stability.buckling import BeamBuckling, FrameBuckling, PlateBuckling  # noqa: F401

_ResponseT = TypeVar("_ResponseT")
_SpectrumT = TypeVar("_SpectrumT")


class _BarModel(Model[ModesT, BucklingT], Generic[_ResponseT, _SpectrumT, ModesT, BucklingT]):
    __slots__ = ()

    def harmonic(
        self,
        frequencies: ArrayLike | None = None,
        *,
        between: Sequence[Frequency] | None = None,
        modes: int | None = None,
    ) -> _ResponseT:
        """The steady response at frequencies in Hz, or over a band with every peak resolved.

        `modes` is how many get a damping ratio; by default, far more than the frequencies reach.
        """
        from eigenspan._analysis.response.harmonic import harmonic
        from eigenspan._analysis.response.harmonic_members import BeamResponse, FrameResponse

        kind = BeamResponse if self.kind == "beam" else FrameResponse
        return cast(
            _ResponseT, self._run(lambda: harmonic(kind, self._model, frequencies, between, modes))
        )

    def response_spectrum(
        self,
        table: ArrayLike | str | os.PathLike[str] | None = None,
        *,
        direction: str | None = None,
        combination: str | None = None,
        damping_ratio: float | str | None = None,
        mass_share: float | str | None = None,
        unit: str | None = None,
        column: str | int | None = None,
    ) -> _SpectrumT:
        """Peak response to ground shaking. Arguments replace the model's `response_spectrum` keys.

        `table` is a file, or pairs of period and spectral acceleration. For a file, `unit` is
        that of accelerations which have none, and `column` chooses among several, by heading or
        by number.
        """
        from eigenspan._analysis.response.response_spectrum import spectrum_response

        given = {
            "direction": direction,
            "combination": combination,
            "damping_ratio": damping_ratio,
            "mass_share": mass_share,
        }
        keys = dict(self._model.description.get("response_spectrum", {}))
        keys.update({key: value for key, value in given.items() if value is not None})
        warnings: list[str] = []
        if isinstance(table, str | os.PathLike):
            from eigenspan._io.sheets.spectrum_headings import Choice
            from eigenspan._io.sheets.spectrum_table import read_spectrum

            choice = Choice(unit or "", "" if column is None else str(column))
            keys.update(read_spectrum(Path(table), warnings, choice))
        elif unit is not None or column is not None:
            raise ModelError(
                "unit and column describe a table in a file. Give one, or leave them out."
            )
        elif table is not None:
            pairs = np.array(table, dtype=object)
            if pairs.ndim != 2 or pairs.shape[1] != 2:
                raise ModelError(
                    "table: must be pairs of period and acceleration, or a file's name."
                )
            keys.update(periods=pairs[:, 0].tolist(), accelerations=pairs[:, 1].tolist())
        model = self._given("response_spectrum", keys, warnings)
        return cast(_SpectrumT, self._run(lambda: spectrum_response(model)))


class Beam(_BarModel["BeamResponse", "BeamSpectrumResponse", "BeamModes", "BeamBuckling"]):
    """Segments in a line that bend in one plane, with supports, masses and hinges."""

    __slots__ = ()
    kind = "beam"

    @property
    def length(self) -> float:
        """In m."""
        return self._model.size


class Frame(_BarModel["FrameResponse", "FrameSpectrumResponse", "FrameModes", "FrameBuckling"]):
    """Members between named nodes, in a plane or in space."""

    __slots__ = ()
    kind = "frame"

    @classmethod
    def regular(
        cls,
        bays: Sequence[float | str],
        storeys: Sequence[float | str],
        *,
        column: Mapping[str, Any],
        girder: Mapping[str, Any],
        bays_y: Sequence[float | str] | None = None,
        base: str = "fixed",
        **keys: Any,
    ) -> Self:
        """A frame on a grid of bay widths and storey heights; with `bays_y`, in space.

        `column` and `girder` are section keys. Nodes are named by their grid lines from zero,
        "i-level" or "i-j-level". Other keys are added to the model.
        """
        if "units" in keys:
            raise ModelError('units: cannot be used here. Give each value its unit, such as "6 m".')
        lists = {"bays": bays, **({} if bays_y is None else {"bays_y": bays_y}), "storeys": storeys}
        spacings = [
            requests.quantities(name, steps, Quantity(LENGTH)).ravel().tolist()
            for name, steps in lists.items()
        ]
        for key, part in regular_frame(spacings, column, girder, base).items():
            more = keys.get(key, type(part)())
            keys[key] = [*part, *more] if isinstance(part, list) else {**part, **more}
        return cls(**keys)

    def bands(self, n: int = 6, *, phases: Sequence[float | str] | None = None) -> "Bands":
        """An endless frame's lowest `n` branches and pass bands. Phases are in radians."""
        from eigenspan._analysis.modes.bands import frame_bands

        return self._run(lambda: frame_bands(cast(FrameModel, self._model), n, phases))


class Plate(Model["PlateModes", "PlateBuckling"]):
    """Thin panels in a row, simply supported along both long edges."""

    __slots__ = ()
    kind = "plate"

    @property
    def length(self) -> float:
        """In m."""
        return self._model.size

    @property
    def width(self) -> float:
        """In m."""
        return float(self._model.description["width"])

    def harmonic(
        self,
        frequencies: ArrayLike | None = None,
        *,
        between: Sequence[Frequency] | None = None,
        modes: int | None = None,
        tolerance: float = 1e-6,
    ) -> "PlateResponse":
        """As a beam's. Half waves are summed until the rest is under `tolerance` of the sum."""
        from eigenspan._analysis.response.harmonic import harmonic
        from eigenspan._analysis.response.harmonic_plate import PlateResponse

        return self._run(
            lambda: harmonic(PlateResponse, self._model, frequencies, between, modes, tolerance)
        )
