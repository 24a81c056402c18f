"""Each analysis of a model as HTML, for the report and for the app's views."""

import html
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.design.screening import Screening
from eigenspan._analysis.modes.finding import find_modes
from eigenspan._analysis.preparation import prepare
from eigenspan._analysis.requests import Request, omega_squared
from eigenspan._analysis.response import probes
from eigenspan._analysis.result import Result
from eigenspan._errors import plain
from eigenspan._model.comfort.guides import method_of
from eigenspan._quantities import (
    Display,
)
from eigenspan._solver.structure import in_compression
from eigenspan._tables import Table
from eigenspan._views import charts, time_charts
from eigenspan._views.canvas import label
from eigenspan._views.figures import figure_of, shapes_of
from eigenspan._views.page import figure_block
from eigenspan._views.shape_figures import MOST_ON_A_SHEET

if TYPE_CHECKING:
    from eigenspan._api.kinds import Beam, Frame
    from eigenspan._api.model import Model


from eigenspan._analysis.modes.result import Modes
from eigenspan._views.page import paragraph

_RESPONSE_MODES = 4  # the sweep goes a little past this mode
_ON_A_PAGE = 6  # shapes in one figure, which must not be cut across two pages


class Parts:
    """It gathers the messages of the parts that are asked for."""

    def __init__(self, front: "Model", n: int, display: Display) -> None:
        self._front, self._model, self._n, self._display = front, front._model, n, display
        self.messages = list(front._messages)
        self.modes: Modes | None = None

    @cached_property
    def checked(self) -> Screening:
        return self._front.check()

    def tables(self, tables: Iterable[Table]) -> str:
        untitled = (
            table._replace(title="") if table.title == self._front.title else table
            for table in tables
        )
        return "".join(
            f'<div class="table">{table.html(self._display)}</div>' for table in untitled
        )

    def _result(self, found: Result) -> str:
        self.messages += found._messages
        return self.tables(found._tables().values())

    def _figure(self, figure: dict[str, Any]) -> str:
        title = figure["layout"]["title"]
        own = html.unescape(title["text"]).removeprefix(plain(self._front.title)).removeprefix(": ")
        title["text"] = label(own[:1].upper() + own[1:])
        return figure_block([figure])

    def natural_modes(self) -> str:
        modes = self.modes = self._front.modes(self._n).normalised("peak")
        limit = float(modes.frequency[-1]) * (1.0 + 1e-6) or 1e-12
        count = prepare(self._model).problem.count(omega_squared(limit))
        proof = (
            f"The Wittrick-Williams count of natural frequencies below {limit:.8g} Hz is {count}, "
            f"and {len(modes)} are listed"
            + (
                ", so none is missing."
                if count == len(modes)
                else ". The rest equal the last to six digits."
            )
        )
        shapes, shown = shapes_of(modes, self._display), range(min(len(modes), MOST_ON_A_SHEET))
        names = [f"Mode {index + 1}: {modes.frequency[index]:.4g} Hz" for index in shown]
        animated = figure_block([shapes.one(index) for index in shown], names)
        self.messages += modes._messages
        table = modes._tables()["modes"]
        # A wide table scrolls on a screen, so the words that name a mode come first.
        columns = sorted(table.columns[1:], key=lambda column: bool(column.style))
        return (
            self.tables([table._replace(columns=[table.columns[0], *columns])])
            + paragraph(proof)
            + f'<div class="screen-only">{animated}</div>'
            + "".join(
                figure_block([shapes.sheet(shown[at : at + _ON_A_PAGE])])
                for at in shown[::_ON_A_PAGE]
            )
            + self._figure(charts.effective_mass(modes))
        )

    def checks(self) -> str:
        found = self.checked
        parts = [
            self._figure(figure_of(found, self._display)) if found.bands else "",
            self._result(found),
        ]
        for one in found.assessments:
            tables = *one._tables().values(), *one._working().values(), one._constants()
            parts += [f"<h3>{html.escape(plain(one.name))}</h3>", self.tables(tables[:1])]
            parts += [self._figure(figure_of(one, self._display)), self.tables(tables[1:])]
        return "".join(parts)

    def buckling(self) -> str:
        found = self._front.buckling(3)
        parts = self._result(found) + self._figure(figure_of(found, self._display))
        if self._model.notes.lacks_mass or len(self._model.description.get("members", ())) > 100:
            return parts
        return parts + self._figure(figure_of(self._front.frequency_against_load(), self._display))

    def response(self) -> str:
        top = 1.2 * float(find_modes(self._model, Request(_RESPONSE_MODES)).frequency.max()) or 1.0
        found = cast("Beam | Frame", self._front).harmonic(between=(0.01 * top, top))
        self.messages += found._messages
        relative = "ground_motion" in self._model.description
        asked = probes.in_words(probes.probes_at(found, relative=relative), found, self._display)
        peaks = probes.response_tables(found, asked, swept=True)["peaks"]
        figure = self._figure(figure_of(found, self._display, relative=relative))
        return (
            self._at_running_speed(relative) + figure + self.tables([peaks._replace(title="Peaks")])
        )

    def _at_running_speed(self, relative: bool) -> str:
        checks = self._model.description.get("checks", ())
        speeds = sorted(
            {keys[key] for keys in checks for key in ("speed", "speed_to") if key in keys}
        )
        if not speeds:
            return paragraph(
                "For the amplitude at a machine's running speed, give a check with that speed."
            )
        found = cast("Beam | Frame", self._front).harmonic(speeds)
        self.messages += found._messages
        asked = probes.in_words(probes.probes_at(found, relative=relative), found, self._display)
        table = probes.response_tables(found, asked, swept=False)["points"]
        return self.tables([table._replace(title="Amplitude at running speed")])

    def changes(self, mode: int) -> str:
        found = self._front.sensitivities(max(mode, min(self._n, 3)))
        return self._figure(figure_of(found, self._display, mode)) + self._result(found)

    def spectrum(self) -> str:
        found = cast("Beam | Frame", self._front).response_spectrum()
        return self._figure(figure_of(found, self._display)) + self._result(found)

    def history(self) -> str:
        found = cast("Beam | Frame", self._front).history()
        played = figure_block([time_charts.motion(found, self._display)])
        self.messages += found._all_messages
        return (
            self._figure(figure_of(found, self._display))
            + self._result(found)
            + f'<div class="screen-only">{played}</div>'
        )

    def crossing(self) -> str:
        found = self.checked._crossing if "checked" in vars(self) else None
        if found is None:
            found = cast("Beam | Frame", self._front).crossing()
        return self._figure(figure_of(found, self._display)) + self._result(found)

    def offered(self) -> Iterator[tuple[str, Callable[[], str]]]:
        description, elements = self._model.description, assemble(self._model).structure.elements
        yield "Natural modes", self.natural_modes
        if description.get("checks"):
            of_comfort = any(map(method_of, description["checks"]))
            yield "Checks" if of_comfort else "Resonance screening", self.checks
        if in_compression(elements):
            yield "Buckling", self.buckling
        if description.get("harmonic_loads") or "ground_motion" in description:
            yield "Harmonic response", self.response
        if "response_spectrum" in description:
            yield "Response spectrum", self.spectrum
        if description.get("records") or description.get("timed_loads"):
            yield "Response in time", self.history
        if description.get("trains"):
            yield "Moving loads", self.crossing
