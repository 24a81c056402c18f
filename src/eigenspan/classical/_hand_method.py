"""A hand method applied to a model: its worksheet, its residual curve and its roots."""

import decimal
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis import requests
from eigenspan._analysis.listing import answer
from eigenspan._analysis.preparation import prepare
from eigenspan._analysis.result import Result, warn
from eigenspan._api.model import Frequency, Model
from eigenspan._arrays import Floats, Integers, read_only
from eigenspan._errors import ModelError, listing
from eigenspan._model.dynamics import DYNAMIC_LOADS
from eigenspan._model.kinds import read_model
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import FREQUENCY
from eigenspan._progress import report
from eigenspan._quantities import (
    Message,
)
from eigenspan._solver.motions.vectors import runs
from eigenspan._solver.roots.bracketing import BracketedEigenproblem
from eigenspan._solver.roots.strips import strip
from eigenspan._tables import Column, Table, blank_unless_finite, records
from eigenspan.classical import _rigid_supports, _scope
from eigenspan.classical._constants import POSITIVE
from eigenspan.classical._flexible_supports import two_parameter
from eigenspan.classical._frames import permanent_unknowns
from eigenspan.classical._working import Cycle, Working

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


_BRACKETS = (1e-3, 1e-5, 1e-7, 1e-9)  # a pole of the residual may lie very near its zero
_AGREEMENT = 1e-7


class _Procedure(NamedTuple):
    scope: Callable[[Any, Any], Any]
    work: Callable[[Any, Cycle], Working]
    blind_to: str


_PARTIAL = "modes of partial vibration, in which the starting joint or the last is at rest"
METHODS = {
    "three-slope": _Procedure(_scope.rigidly_supported, _rigid_supports.three_slope, _PARTIAL),
    "effective-stiffness": _Procedure(
        _scope.rigidly_supported,
        _rigid_supports.effective_stiffness,
        "modes in which the last joint hardly turns",
    ),
    "moment-distribution": _Procedure(
        _scope.rigidly_supported,
        _rigid_supports.moment_distribution,
        "modes at which its balancing diverges",
    ),
    "three-moments": _Procedure(_scope.rigidly_supported, _rigid_supports.three_moments, _PARTIAL),
    "permanent-unknowns": _Procedure(
        _scope.without_sidesway, permanent_unknowns, f"repeated roots, axial modes and {_PARTIAL}"
    ),
    "two-parameter": _Procedure(
        _scope.line_row,
        two_parameter,
        "rigid-body modes, repeated roots, and modes with λ above 30",
    ),
    "single-bay": _Procedure(_scope.single_bay, two_parameter, "the symmetric modes"),
}


@dataclass(frozen=True, repr=False, eq=False)
class Worksheet(Result):
    """One cycle of a hand method, in units of the first span with mass: its L, and its EI/L.

    It has the `method`, the trial `frequency` in Hz, that span's `lam`, and the `residual`.
    """

    method: str
    frequency: float
    lam: float
    residual: float  # NaN if the procedure did not converge
    _table: Table
    _messages: tuple[str, ...] = ()

    @property
    def converged(self) -> bool:
        """Whether the procedure reached a residual."""
        return not math.isnan(self.residual)

    def column(self, key: str) -> Floats:
        """Read a column of numbers.

        Args:
            key: Its key in `to_dict`, such as "rotation".

        Returns:
            Its values, in the worksheet's units; NaN where blank.

        Example:
            >>> method = classical.HandMethod(es.load("examples/footbridge.toml"), "three-slope")
            >>> len(method.worksheet(lam=2.4).column("rotation"))
            4
        """
        columns = {column.key: column.values for column in self._table.columns if column.style}
        return np.array(columns[requests.choice("key", key, list(columns))], np.float64)

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "frequency_hz": self.frequency,
            "lambda": self.lam,
            "rows": records(self._table),
            "converged": self.converged,
            "residual": blank_unless_finite(self.residual),
        }

    def _summary(self) -> Table:
        return self._table


@dataclass(frozen=True, repr=False, eq=False)
class HandRoots(Result):
    """The zeros of a hand method's residual, beside the modes that the count says exist."""

    method: str
    _number: Integers
    _exact: Floats
    _found: Floats  # NaN where missed
    _lam: Floats
    _messages: tuple[str, ...] = ()

    @property
    def frequency(self) -> Floats:
        """In Hz."""
        return read_only(self._found[~np.isnan(self._found)])

    @property
    def number(self) -> Integers:
        """The modes that they belong to."""
        return read_only(self._number[~np.isnan(self._found)])

    @property
    def missed(self) -> Integers:
        """The modes that the method does not find."""
        return read_only(self._number[np.isnan(self._found)])

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "modes": records(self._summary()),
            "missed": self.missed.tolist(),
            **self._said(),
        }

    def _summary(self) -> Table:
        columns = [
            Column("number", "Mode", self._number.tolist(), "d"),
            Column("lambda", "lambda", self._lam.tolist(), ".6f"),
            Column("frequency_hz", "This method\nHz", self._found.tolist(), "#.10g"),
            Column("exact_hz", "The count\nHz", self._exact.tolist(), "#.10g"),
        ]
        missed = (
            f"It misses mode{'s' * (len(self.missed) > 1)} {listing(self.missed)}: "
            f"it cannot see {METHODS[self.method].blind_to}."
        )
        return Table(
            f"Roots by the {self.method} method",
            columns,
            [missed if len(self.missed) else "It misses no mode here."],
        )


class HandMethod:
    """One of the procedures in `HandMethod.NAMES`, on a model within its scope.

    A plate is worked for one number of `half_waves` at a time.
    """

    NAMES = tuple(METHODS)

    def __init__(self, model: Model, method: str, *, half_waves: int = 1) -> None:
        """Choose a procedure for a model. One outside its scope is refused.

        Args:
            model: A beam, frame or plate.
            method: One of `HandMethod.NAMES`.
            half_waves: For a plate, the number of half waves across it to work.

        Example:
            >>> method = classical.HandMethod(es.load("examples/footbridge.toml"), "three-slope")
            >>> method.method
            'three-slope'
        """
        self.method = requests.choice("method", method, self.NAMES)
        keys = {key: value for key, value in model.to_dict().items() if key not in DYNAMIC_LOADS}
        self._model = read_model(model.kind, keys, model._model.notes.origin)
        if requests.whole_number("half_waves", half_waves) != 1 and model.kind != "plate":
            raise ModelError(
                f"half_waves: is for plates, and this is a {model.kind}. Leave it out."
            )
        self._prepared = prepare(self._model)
        self._structure = strip(self._prepared.assembled.structure, half_waves)
        with self._in_scope():
            self._parts = METHODS[method].scope(self._model, self._structure)
            self._reference = next(
                (span for span in self._parts.spans if span.mass), None
            ) or _scope.refuse("massless columns")
            self._work(self._omega_squared(1e-3))  # a procedure may have limits of its own

    @contextmanager
    def _in_scope(self) -> Iterator[None]:
        try:
            yield
        except _scope.OutOfScopeError as error:
            message = Message(
                f"The {self.method} method cannot take ",
                *error.args,
                ". Use another method, or the exact solver.",
                units=self._model.notes.origin.written,
            )
            raise ModelError(message, self._model.notes.source) from None

    def _omega_squared(self, lam: float) -> float:
        span = self._reference
        return float((lam / span.length) ** 4 * span.stiffness / span.mass)

    def _work(self, omega_squared: float, round_lambda: bool = False) -> Working:
        cycle = Cycle(omega_squared, self._reference, round_lambda)
        # A march grows about as exp(λ) a span, and its residual is a difference of such numbers.
        growth = sum(min(cycle.lam(span), 30.0) + 3.0 for span in self._parts.spans)
        try:
            with decimal.localcontext(prec=60 + int(growth)):
                return METHODS[self.method].work(self._parts, cycle)
        except ArithmeticError:
            return Working(
                [Column("joint", "Joint", [])], None, "A divisor is exactly zero at this frequency"
            )

    def worksheet(
        self,
        frequency: Frequency | None = None,
        *,
        lam: float | None = None,
        round_lambda: bool = False,
    ) -> Worksheet:
        """Work one cycle, at a frequency or at a λ.

        Args:
            frequency: In Hz.
            lam: Instead, λ of the first span.
            round_lambda: Round each span's λ to 0.01, as reading the paper's tables does.

        Returns:
            The working, and its `residual`.

        Example:
            >>> method = classical.HandMethod(es.load("examples/footbridge.toml"), "three-slope")
            >>> round(method.worksheet(lam=2.4).residual, 2)
            -5.15
        """
        if (frequency is None) == (lam is None):
            raise ModelError("Give a trial frequency or a λ, and not both.")
        if lam is None:
            s = requests.omega_squared(
                requests.quantity("frequency", frequency, Quantity(FREQUENCY))
            )
        else:
            s = self._omega_squared(requests.quantity("lam", lam, POSITIVE))
        with self._in_scope():
            columns, residual, meaning = self._work(s, round_lambda)
        hertz, first = (
            math.sqrt(s) / (2.0 * math.pi),
            Cycle(s, self._reference).lam(self._reference),
        )
        note = f"{meaning}." if residual is None else f"Residual: {float(residual):.6g}, {meaning}."
        table = Table(
            f"The {self.method} method at {hertz:.6g} Hz, lambda = {first:.6g}", columns, [note]
        )
        return Worksheet(
            self.method, hertz, first, math.nan if residual is None else float(residual), table
        )

    def residual(self, frequencies: ArrayLike) -> Floats:
        """Trace the residual curve.

        Args:
            frequencies: In Hz.

        Returns:
            Its value at each frequency; NaN where the procedure does not converge.

        Example:
            >>> method = classical.HandMethod(es.load("examples/footbridge.toml"), "three-slope")
            >>> method.residual([1.0, 3.0]).round(2)
            array([-49.69,   6.23])
        """
        hertz = requests.quantities("frequencies", frequencies, Quantity(FREQUENCY))
        return np.reshape(
            [self.worksheet(one).residual for one in hertz.ravel().tolist()], hertz.shape
        )

    def plot(self, n: int = 6) -> "Figure":
        """Draw the residual curve.

        Args:
            n: How many modes it passes through.

        Returns:
            A Plotly figure.

        Example:
            >>> method = classical.HandMethod(es.load("examples/footbridge.toml"), "three-slope")
            >>> figure = method.plot(3)
        """
        from eigenspan._views.charts import residual_curve
        from eigenspan._views.figures import as_figure

        roots = self.roots(n)
        hertz = 1.08 * (roots._exact.max() or 1.0) * np.linspace(0.0, 1.0, 401)[1:] ** 2
        values = np.full(len(hertz), np.nan)
        for index, one in enumerate(hertz.tolist()):
            with suppress(ModelError):  # beyond the method's reach
                values[index] = self.worksheet(one).residual
        missed = roots._exact[roots.missed - 1]
        return as_figure(residual_curve(self.method, hertz, values, roots.frequency, missed))

    def _zero_near(self, root: float, room: float) -> float:
        """A zero of the residual beside one of the count's roots, or NaN."""
        from scipy.optimize import brentq

        def residual(s: float) -> decimal.Decimal:
            if (value := self._work(s).residual) is None:
                raise ArithmeticError
            return value

        for width in _BRACKETS:
            low, high = root * (1.0 - 0.9 * min(width, room)), root * (1.0 + min(width, room))
            try:
                size = max(abs(below := residual(low)), abs(above := residual(high)))
                if below * above < 0:
                    zero = brentq(
                        lambda s, size=size: float(residual(s) / size),
                        low,
                        high,
                        xtol=1e-300,
                        rtol=1e-14,
                    )
                    is_pole = abs(residual(zero)) > size
                    if not is_pole and abs(zero / root - 1.0) < _AGREEMENT:
                        return float(zero)
            except (ArithmeticError, RuntimeError, _scope.OutOfScopeError):
                continue
        return math.nan

    def roots(self, n: int | None = None, *, below: Frequency | None = None) -> HandRoots:
        """Find the residual's zeros. The count says where to look, and which modes have none.

        Args:
            n: How many of the lowest modes to look among.
            below: Instead, a frequency in Hz to look below.

        Returns:
            The zeros in Hz, and the modes that are `missed`.

        Example:
            >>> method = classical.HandMethod(es.load("examples/footbridge.toml"), "three-slope")
            >>> method.roots(2).frequency.round(3)
            array([1.887, 3.554])
        """
        request = requests.mode_request(n, below, None)
        spectrum, _ = answer(BracketedEigenproblem(self._structure), request, self._model.notes)
        exact, found = spectrum.values, np.full(len(spectrum.values), np.nan)
        groups = runs(exact, 1e-10)
        firsts = np.concatenate(([-np.inf], [exact[group.start] for group in groups], [np.inf]))
        for index, group in enumerate(groups, 1):
            if (root := float(firsts[index])) > 0.0:
                room = 0.4 * min(root - firsts[index - 1], firsts[index + 1] - root) / root
                found[group.start] = self._zero_near(root, float(room))
            report("Finding zeros", index, len(groups))
        lam = np.array([Cycle(s, self._reference).lam(self._reference) for s in exact.tolist()])
        hertz = np.sqrt([exact, found]) / (2.0 * math.pi)
        messages = self._prepared.messages_for(spectrum)
        warn([text for text in messages if text not in self._model.notes.messages])
        return HandRoots(
            self.method, np.arange(1, len(exact) + 1), hertz[0], hertz[1], lam, messages
        )
