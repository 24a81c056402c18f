"""Beams, frames and plates."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, cast

from numpy.typing import ArrayLike

from eigenspan._analysis import requests
from eigenspan._api.arguments import (
    RecordLike,
    mode_list,
    piece_counts,
    record_keys,
    records_for,
    spectrum_keys,
    speed_keys,
    train_keys,
    without_none,
)
from eigenspan._api.model import BucklingT, Frequency, Model, ModesT
from eigenspan._errors import ModelError, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.regular import regular_frame
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import LENGTH, RATIO

if TYPE_CHECKING:
    from eigenspan._analysis.comfort.crowd import Crowd
    from eigenspan._analysis.comparison.result import Comparison
    from eigenspan._analysis.modes.bands import Bands
    from eigenspan._analysis.modes.kinds import BeamModes, FrameModes, PlateModes  # noqa: F401
    from eigenspan._analysis.response.harmonic_members import BeamResponse, FrameResponse  # noqa: F401
    from eigenspan._analysis.response.harmonic_plate import PlateResponse
    from eigenspan._analysis.response.response_spectrum import (  # noqa: F401
        BeamSpectrumResponse,
        FrameSpectrumResponse,
    )
    from eigenspan._analysis.stability.buckling import BeamBuckling, FrameBuckling, PlateBuckling  # noqa: F401
    from eigenspan._analysis.time.kinds import BeamHistory, FrameHistory  # noqa: F401
    from eigenspan._model.beam import BeamModel

_ResponseT = TypeVar("_ResponseT")
_SpectrumT = TypeVar("_SpectrumT")
_HistoryT = TypeVar("_HistoryT")


class _BarModel(
    Model[ModesT, BucklingT], Generic[_ResponseT, _SpectrumT, _HistoryT, ModesT, BucklingT]
):
    __slots__ = ()

    def lumped(self, pieces: int | Mapping[str, int] = 1) -> Self:
        """Give the model as many programs take it: half of each member's mass at each end.

        The lumps act in translation only. A member with joints along it is lumped span by span.

        Args:
            pieces: Into how many equal pieces each span is first divided: one number for all, or
                numbers by member, as `compare` gives them.

        Returns:
            The model with massless members.

        Example:
            >>> beam.lumped(4).modes(1).frequency.round(2)
            array([8.44])
        """
        from eigenspan._model.lumping import lumped

        model = cast("BeamModel | FrameModel", self._model)
        made = self._made(
            lumped(model, piece_counts(model, pieces)), model.notes.origin, None
        )._model
        # Doubts about the keys that make members massless would be none of the user's.
        return self._holding(
            made._replace(notes=made.notes._replace(messages=model.notes.messages))
        )

    def compare(
        self,
        other: "str | os.PathLike[str] | ArrayLike | None" = None,
        *,
        n: int | None = None,
        tolerance: float | str = 0.01,
    ) -> "Comparison":
        """Set the exact frequencies beside those with lumped mass, and beside another program's.

        Args:
            other: Its frequencies in Hz, or their file: a table, a Nastran .f06, or a .s2k with
                SAP2000's results.
            n: How many of the lowest modes; by default 10, or as many as span that list.
            tolerance: How near, as a share, dividing the members should bring lumped mass.

        Returns:
            The pairs of modes, those that the list lacks, and the members to divide.

        Example:
            >>> beam.compare([8.45, 63.9]).missing
            array([2])
        """
        from eigenspan._analysis.comparison.result import compare

        model, messages = cast("BeamModel | FrameModel", self._model), list[str]()
        count = None if n is None else requests.whole_number("n", n)
        share = requests.quantity("tolerance", tolerance, Quantity(RATIO))
        if not 1e-4 <= share <= 0.2:
            raise ModelError(
                f'tolerance: {shown(tolerance)} cannot be used. Give "0.01 %" to "20 %".'
            )
        listed = None if other is None else mode_list(other, messages)
        return self._run(lambda: compare(model, count, listed, share, messages))

    def harmonic(
        self,
        frequencies: ArrayLike | None = None,
        *,
        between: Sequence[Frequency] | None = None,
        modes: int | None = None,
    ) -> _ResponseT:
        """Find the steady response to the model's harmonic loads and ground motion.

        Args:
            frequencies: In Hz.
            between: Instead, a band's two ends in Hz. Frequencies are chosen to resolve every peak.
            modes: How many modes get a damping ratio; by default, far more than the frequencies
                reach.

        Returns:
            Complex amplitudes, with a row for each frequency.

        Example:
            >>> abs(beam.harmonic([5.0]).acceleration(4.0)).round(3)
            array([0.811])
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
        direction: str | Sequence[str] | None = None,
        combination: str | None = None,
        damping_ratio: float | str | None = None,
        mass_share: float | str | None = None,
        unit: str | None = None,
        column: str | int | None = None,
        record: "RecordLike | None" = None,
        code: str | None = None,
        type: int | None = None,
        ground: str | None = None,
        ag: float | str | None = None,
        sds: float | str | None = None,
        sd1: float | str | None = None,
        tl: float | str | None = None,
        behaviour_factor: float | None = None,
        direction_combination: str | None = None,
    ) -> _SpectrumT:
        """Find the peak response to ground shaking.

        Arguments replace the model's `response_spectrum` keys.

        Args:
            table: Pairs of period in s and spectral acceleration in m/s², or a file of them.
            direction: The way that the ground moves, such as "ux".
            combination: How modes are combined: "cqc" (the default) or "srss".
            damping_ratio: The spectrum's share of critical damping; 0.05 by default.
            mass_share: The share of the mass that the modes must reach; 0.9 by default.
            unit: For a file, the unit of accelerations that have none.
            column: For a file with several spectra, the heading or number of the one to use.
            record: In place of a table, a ground record or its file, whose own spectrum is used.
            code: In place of a table, "en1998-1" or "asce7-16".
            type: Of EN 1998-1's spectrum: 1 or 2.
            ground: Its ground type, "A" to "E".
            ag: Its design ground acceleration, in m/s² or as "0.2 g".
            sds: ASCE 7-16's acceleration at short periods, in m/s² or as "1.0 g".
            sd1: The same at 1 s.
            tl: Its long-period transition, in s.
            behaviour_factor: q, or R/Ie. With it, EN 1998-1's spectrum is the design one.
            direction_combination: "srss" or "100/30", if `direction` is a list.

        Returns:
            Peak displacements and forces, and the base shear in N.

        Example:
            >>> table = [(0, "0.3 g"), (4, "0.3 g")]
            >>> round(frame.response_spectrum(table, direction="ux", mass_share=0.8).base_shear)
            1996
        """
        from eigenspan._analysis.response.spectrum_modes import spectrum_response

        code_keys = {"code": code, "type": type, "ground": ground, "ag": ag, "sds": sds, "sd1": sd1}
        given = without_none(
            direction=direction,
            combination=combination,
            damping_ratio=damping_ratio,
            mass_share=mass_share,
            record=record,
            tl=tl,
            behaviour_factor=behaviour_factor,
            direction_combination=direction_combination,
            **code_keys,
        )
        own, messages = self._model.description.get("response_spectrum", {}), list[str]()
        keys = spectrum_keys(own, table, given, (unit, column), messages)
        shaking = None if record is None else record_keys(record, unit, None, messages)
        model = self._given(messages, response_spectrum=keys)
        return cast(_SpectrumT, self._run(lambda: spectrum_response(model, shaking)))

    def history(
        self,
        record: "RecordLike | Mapping[str, RecordLike] | None" = None,
        *,
        direction: str | None = None,
        scale: float | None = None,
        unit: str | None = None,
        record_step: float | str | None = None,
        duration: float | str | None = None,
        step: float | str | None = None,
        modes: int | None = None,
        below: Frequency | None = None,
    ) -> _HistoryT:
        """Find the response in time to ground records and the model's `timed_loads`.

        Args:
            record: In place of the model's `records`: a file, a loaded record or a list of
                accelerations; or a mapping from each direction to one of those.
            direction: Of the record: "ux", "uy" or "uz".
            scale: A factor on the records.
            unit: Of a record that names none, such as "g".
            record_step: Of a record that has no times, in s. By default it is `step`.
            duration: In s. By default, to the end of the records, or five cycles past the loads.
            step: Between the samples that are given, in s. It changes no value. By default it is
                short enough to catch the peaks.
            modes: How many modes. By default, enough for displacements and forces to 0.1%.
            below: In place of `modes`: those under this frequency, in Hz.

        Returns:
            Motions and forces, by time.

        Example:
            >>> history = frame.history([0, 0.1, 0, 0], direction="ux", unit="g", record_step=0.2)
            >>> round(float(abs(history.base_shear()).max()))
            852
        """
        from eigenspan._analysis.time.loaded import history

        own, messages = self._model.description.get("records", ()), list[str]()
        changes = without_none(direction=direction, scale=scale)
        records = records_for(own, record, changes, (unit, record_step, step), messages)
        model = (
            self._given(messages, records=records) if record is not None or changes else self._model
        )
        return cast(_HistoryT, self._run(lambda: history(model, duration, step, modes, below)))

    def crossing(
        self,
        train: Any = None,
        speed: ArrayLike | None = None,
        *,
        between: Sequence[float | str] | None = None,
        path: Sequence[str | int] | None = None,
        limit: float | str | None = None,
        step: float | str | None = None,
        modes: int | None = None,
        below: Frequency | None = None,
    ) -> Any:
        """Run a train over the deck at one speed, or sweep trains over a range of speeds.

        Arguments replace the model's `trains` and `crossing` keys.

        Args:
            train: "HSLM-A1" to "HSLM-A10", "HSLM-A" for all ten, or a list of names. Or else a
                list of axles, each as its distance behind the front in m and its downward force
                in N; or a mapping from names to such lists.
            speed: In m/s. For a sweep, a list: more are added wherever a resonance could hide.
            between: In place of `speed`, the lowest and the highest of a sweep.
            path: In a frame, the deck's members, in the order in which they are crossed.
            limit: On the deck's acceleration, in m/s². The default is 3.5.
            step: Between the samples of one crossing, in s. It changes no value.
            modes: How many modes. By default, those up to the greatest of 30 Hz, 1.5 f₁ and f₃.
            below: In place of `modes`: those under this frequency, in Hz.

        Returns:
            For one train at one speed, a history. Otherwise a `CrossingSweep`. Each has a
            `verdict`.

        Example:
            >>> sweep = beam.crossing([(0, "5 kN"), (3, "5 kN")], between=("20 km/h", "120 km/h"))
            >>> sweep.passed, round(sweep.peak)
            (False, 8)
        """
        from eigenspan._analysis.preparation import prepare
        from eigenspan._analysis.time.speeds import crossings

        description, (speeds_as_keys, speeds) = self._model.description, speed_keys(speed, between)
        own = description.get("crossing", {})
        keys = {key: value for key, value in own.items() if not (speeds_as_keys and "speed" in key)}
        keys |= speeds_as_keys | without_none(path=path, limit=limit)
        model = self._given(trains=train_keys(train, description.get("trains", ())), crossing=keys)
        return self._run(lambda: crossings(prepare(model), speeds, step, modes, below))

    def crowd(
        self,
        method: str | None = None,
        *,
        width: float | str | None = None,
        traffic: str | None = None,
        density: float | str | None = None,
        crowd_mass: bool | None = None,
        members: Sequence[str | int] | None = None,
        direction: str | None = None,
        comfort: str | None = None,
        limit: float | str | None = None,
        horizontal_limit: float | str | None = None,
        construction: str | None = None,
        damping_ratio: float | str | None = None,
        constants: Mapping[str, Any] | None = None,
        name: str | None = None,
    ) -> "Crowd":
        """Assess a footbridge under a crowd.

        Args:
            method: "hivoss" or "setra". With none, the model's own check of a crowd is run, and
                the other arguments replace its keys.
            width: Of the walkway, in m.
            traffic: "TC1" to "TC5" in HiVoSS; "I", "II" or "III" in Sétra.
            density: In place of `traffic`, in people per m².
            crowd_mass: Whether the modes carry the crowd's mass. By default both are assessed.
            members: In a frame, those that run along the deck, in one line or several.
            direction: "vertical", "lateral" or "longitudinal" alone. A beam's is vertical, unless
                this says that it bends laterally.
            comfort: The class to reach: "maximum", "medium" (the default) or "minimum".
            limit: Your own, on vertical acceleration, in m/s².
            horizontal_limit: The same, on lateral and longitudinal acceleration.
            construction: Gives the damping, in place of the model's: such as "steel footbridge".
            damping_ratio: The same, as a share of critical.
            constants: Replaces the method's, by name, in SI or with units.
            name: Chooses among several checks in the model.

        Returns:
            Each mode's peak acceleration and comfort, the verdict, and dampers if it fails.

        Example:
            >>> bridge = es.load("examples/footbridge.toml")
            >>> crowd = bridge.crowd("hivoss", width=3, traffic="TC2", damping_ratio=0.004)
            >>> round(crowd.peak, 2), crowd.comfort, len(crowd.dampers)
            (3.06, 'unacceptable', 1)
        """
        given = without_none(width=width, traffic=traffic, density=density, crowd_mass=crowd_mass)
        given |= without_none(members=members, direction=direction, comfort=comfort)
        given |= without_none(acceleration_limit=limit, horizontal_limit=horizontal_limit)
        given |= without_none(
            construction=construction, damping_ratio=damping_ratio, constants=constants
        )
        return cast("Crowd", self._assess("crowd", method, name, given))


class Beam(
    _BarModel["BeamResponse", "BeamSpectrumResponse", "BeamHistory", "BeamModes", "BeamBuckling"]
):
    """Segments in a line that bend in one plane, with supports, masses and hinges."""

    __slots__ = ()
    kind = "beam"

    @property
    def length(self) -> float:
        """In m."""
        return self._model.size


class Frame(
    _BarModel[
        "FrameResponse", "FrameSpectrumResponse", "FrameHistory", "FrameModes", "FrameBuckling"
    ]
):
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
        """Make a frame on a grid.

        Nodes are named by their grid lines from zero, "i-level" or "i-j-level".

        Args:
            bays: Bay widths along x, in m.
            storeys: Storey heights from the ground up, in m.
            column: The columns' section keys.
            girder: The girders' section keys.
            bays_y: Bay widths along y, in m, for a space frame.
            base: The type of support under each column.
            keys: Other keys of the model format, which are added to the model.

        Returns:
            The frame.

        Example:
            >>> sections = {"column": {"section": "HEB 200"}, "girder": {"section": "IPE 300"}}
            >>> es.Frame.regular([6, 6], [3.5, 3.5], **sections).modes(1).frequency.round(2)
            array([7.71])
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
        """Find how waves pass along an endless frame, which is one with `periodic`.

        Args:
            n: How many of the lowest branches.
            phases: Phase shifts from bay to bay, in radians; by default, from 0 to π.

        Returns:
            Frequencies in Hz by phase and branch, and the pass bands.

        Example:
            >>> es.load("examples/endless-frame.toml").bands(1).pass_bands.round(1).tolist()
            [[3.4, 13.9]]
        """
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
        """Find the steady response to the plate's harmonic loads.

        Args:
            frequencies: In Hz.
            between: Instead, a band's two ends in Hz. Frequencies are chosen to resolve every peak.
            modes: How many modes get a damping ratio; by default, far more than the frequencies
                reach.
            tolerance: Half waves are summed until the rest is under this share of the sum.

        Returns:
            Complex amplitudes, with a row for each frequency.

        Example:
            >>> abs(plate.harmonic([5.0]).acceleration(3.0, 2.5)).round(3)
            array([0.395])
        """
        from eigenspan._analysis.response.harmonic import harmonic
        from eigenspan._analysis.response.harmonic_plate import PlateResponse

        return self._run(
            lambda: harmonic(PlateResponse, self._model, frequencies, between, modes, tolerance)
        )
