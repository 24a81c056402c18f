"""The result of checking a model: its verdicts, and what lies behind each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from eigenspan._analysis.comfort.assessment import Assessment
from eigenspan._analysis.design.bands import FEW, Band, ScreenedBands
from eigenspan._analysis.design.clashes import Clash, LateClashes
from eigenspan._analysis.result import Result
from eigenspan._analysis.verdict import Verdict, verdict_records, verdict_table
from eigenspan._model.comfort.guides import TITLES
from eigenspan._tables import Column, Table, records

if TYPE_CHECKING:
    from eigenspan._analysis.time.history import History
    from eigenspan._analysis.time.speeds import CrossingSweep

_BAND_CAUTION = (
    "This is screening by frequency alone. It is not a check of compliance with any code."
)
_CAUTION = "These are assessments by the named methods, and no check of compliance."


@dataclass(frozen=True, repr=False, eq=False)
class Screening(Result):
    """A model's `verdicts`: one for each band, each check of comfort, and then its trains.

    Each of `bands` has a `name`, its `lower` and `upper` ends in Hz, the count `modes_inside`, and
    `clashes`: the `number`, `frequency`, `direction` and percent `separation` of each mode.
    Where there are very many, they are found when `clashes` is first read.

    `assessments` has a `Crowd` or a `Footfall` for each check of comfort.
    """

    _title: str
    verdicts: tuple[Verdict, ...]
    _screened: ScreenedBands
    assessments: tuple[Assessment, ...]
    _has_trains: bool
    _crossing: "History | CrossingSweep | None"  # None if no train was run
    _lists_all: bool  # in print too
    _messages: tuple[str, ...]

    @property
    def bands(self) -> tuple[Band, ...]:
        """The bands of frequency to avoid, with the modes that lie in them."""
        return self._screened.bands

    @property
    def passed(self) -> bool:
        """Whether every verdict is a pass. One that is out of range is not."""
        return all(verdict.passed for verdict in self.verdicts)

    @property
    def _caution(self) -> str:
        return _CAUTION if self.assessments or self._has_trains else _BAND_CAUTION

    def to_dict(self) -> dict[str, Any]:
        tables = {key: records(table) for key, table in self._tables(complete=True).items()}
        return {
            "title": self._title,
            "passed": self.passed,
            **tables,
            "verdicts": verdict_records(self.verdicts),
            "comfort": [one._brief() for one in self.assessments],
            "lists_every_clash": all(self._is_whole(band) for band in self.bands),
            "note": self._caution,
            **self._said(),
        }

    def _summary(self) -> Table:
        has_table_above = self.bands or self.assessments
        table = verdict_table(self.verdicts, "Verdicts" if has_table_above else self._title)
        return table._replace(notes=[*table.notes, self._caution])

    def _comfort_table(self) -> Table:
        headings = [
            ("check", "Check", ""),
            ("method", "Method", ""),
            ("response", "Response", ""),
            ("limit", "Limit", ""),
            ("utilisation", "Used", ".0%"),
            ("verdict", "Verdict", ""),
            ("governed_by", "Governed by", ""),
        ]
        rows = [
            (
                one.name,
                TITLES[one.method],
                value,
                limit,
                one.utilisation,
                one._outcome_in_words,
                cause,
            )
            for one in self.assessments
            for value, limit, cause in [one._headline()]
        ]
        more = "`eigenspan crowd` and `eigenspan footfall` give the working."
        table = Table.of_rows("Comfort" if self.bands else self._title, headings, rows)
        return table._replace(notes=[more])

    def __repr__(self) -> str:
        return "\n\n".join(table.text() for table in self._summaries().values())

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._summaries().values())

    def _summaries(self) -> dict[str, Table]:
        tables = {}
        if self.bands:
            tables["bands"] = self._band_table()
        if self.assessments:
            tables["comfort"] = self._comfort_table()
        return tables | {"verdicts": self._summary()}

    def _band_table(self) -> Table:
        def each(field: str) -> list[Any]:
            return [getattr(band, field) for band in self.bands]

        columns = [
            Column("band", "Band", each("name"), ""),
            Column("lower_hz", "From\nHz", each("lower"), ".5g"),
            Column("upper_hz", "To\nHz", each("upper"), ".5g"),
            Column("direction", "Direction", [band.direction or "any" for band in self.bands], ""),
            Column("count", "Modes\ninside", each("modes_inside"), "d"),
            Column("nearest_below_hz", "Next below\nHz", each("nearest_below"), ".5g"),
            Column("nearest_above_hz", "Next above\nHz", each("nearest_above"), ".5g"),
            Column(
                "verdict",
                "Verdict",
                ["CLASH" if band.clashes else "clear" for band in self.bands],
                "",
            ),
        ]
        return Table(self._title, columns)

    def _known_clashes(self) -> list[Sequence[Clash]]:
        pairs = zip(self.bands, self._screened.chief_clashes, strict=True)
        return [
            chief if isinstance(band.clashes, LateClashes) else band.clashes
            for band, chief in pairs
        ]

    def _is_whole(self, band: Band) -> bool:
        """Whether JSON and files list all its clashes."""
        is_many = (
            self._screened.is_large
            and band.modes_inside > FEW
            and isinstance(band.clashes, LateClashes)
        )
        return self._lists_all or not is_many

    def _clash_table(self, *, complete: bool) -> Table:
        rows, notes = list[tuple[Any, ...]](), list[str]()
        for band, chief in zip(self.bands, self._screened.chief_clashes, strict=True):
            listed = band.clashes
            is_short = not isinstance(listed, LateClashes) and len(listed) == len(chief)
            if not (is_short or self._lists_all or (complete and self._is_whole(band))):
                listed = chief
                notes.append(
                    f"{band.name}: {len(chief)} of its {band.modes_inside:,} modes are listed. "
                    "For every clash give --all, or list_all=True."
                )
            rows += [(band.name, *clash) for clash in listed]
        headings = [
            ("band", "Band", ""),
            ("number", "Mode", "d"),
            ("frequency_hz", "Frequency\nHz", "#.6g"),
            ("direction", "Direction", ""),
            ("separation_percent", "Separation\n%", "+.1f"),
        ]
        return Table.of_rows("Modes that clash", headings, rows)._replace(notes=notes)

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        tables = {}
        if self.bands or complete:
            tables["bands"] = self._band_table()
        if complete or any(band.clashes for band in self.bands):
            tables["clashes"] = self._clash_table(complete=complete)
        tables |= self._summaries()
        if complete and not self._has_trains:
            # CSV takes the last table, which programs expect to be that of comfort or of clashes.
            last = "comfort" if self.assessments else "clashes"
            tables[last] = tables.pop(last)
        return tables
