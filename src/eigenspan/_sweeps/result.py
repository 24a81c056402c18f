"""A sweep's table and statistics."""

import importlib
import io
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eigenspan._analysis.comfort.assessment import Figure
from eigenspan._analysis.requests import mode_request, quantities, whole_number
from eigenspan._analysis.result import ByName, Result
from eigenspan._analysis.verdict import outcome_in_words
from eigenspan._arrays import Array, Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._files import results
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import PERCENT
from eigenspan._quantities import Unit
from eigenspan._tables import Column, Table, records
from eigenspan._writing import write_atomically

if TYPE_CHECKING:
    from pandas import DataFrame

PERCENTILES = (0.0, 5.0, 50.0, 95.0, 100.0)
_LISTED = 40  # cases; more than this are summarised


def optional(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise ModelError(
            f"This needs {module}. Install it, or eigenspan with its [{extra}] extra."
        ) from None


def check_ending(path: Path) -> None:
    if path.suffix.lower() == ".parquet":
        optional("pyarrow", "tables")
    else:
        results.check_ending(path)


class SweptVerdicts(NamedTuple):
    """Outcomes by case. One is empty text where a case has no verdict."""

    of_comfort: tuple[tuple[str, ...], ...]  # by check first
    worst: tuple[str, ...]
    not_passed: tuple[str, ...]  # the names of those checks
    assumptions: tuple[str, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Result):
    """A row for each case, in the order given. Values are in SI.

    `errors` has the message of each case that failed, and empty text for the rest.
    """

    _title: str
    _parameters: tuple[tuple[str, Unit], ...]  # name and unit
    _rows: tuple[tuple[Any, ...], ...]
    _frequency: Floats
    errors: tuple[str, ...]  # empty where the case was solved
    _notes: tuple[str, ...]
    _is_random: bool
    _messages: tuple[str, ...]
    _checks: tuple[tuple[str, Figure], ...]  # of comfort
    _comfort: Floats  # by case: each one's figure, and then its utilisation
    _verdicts: SweptVerdicts | None  # None if the model has no checks and no trains

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def values(self) -> Mapping[str, Array]:
        """Each parameter's, by case."""
        columns = zip(self._parameters, zip(*self._rows, strict=True), strict=True)
        return ByName({name: read_only(np.array(column)) for (name, _), column in columns})

    @property
    def frequency(self) -> Floats:
        """In Hz, by case and mode; NaN where a case failed."""
        return read_only(self._frequency)

    @property
    def comfort(self) -> Mapping[str, Floats]:
        """By check of comfort and case: a crowd's peak in m/s², or a response factor, or %g."""
        return self._by_check(self._comfort[:, ::2])

    @property
    def utilisation(self) -> Mapping[str, Floats]:
        """By check of comfort and case, the response over its limit. For a pass, see `outcomes`."""
        return self._by_check(self._comfort[:, 1::2])

    @property
    def outcomes(self) -> tuple[str, ...]:
        """By case, the worst of all its verdicts: "passes", "fails" or "out of range".

        It is empty text where a case has no verdict, as in a model with no checks and no trains.
        """
        return self._verdicts.worst if self._verdicts else ("",) * len(self)

    @property
    def _comfort_outcomes(self) -> tuple[tuple[str, ...], ...]:
        return self._verdicts.of_comfort if self._verdicts else ()

    @property
    def _assumptions(self) -> tuple[str, ...]:
        return self._verdicts.assumptions if self._verdicts else ()

    def _by_check(self, table: Floats) -> Mapping[str, Floats]:
        return ByName(
            dict(zip((name for name, _ in self._checks), read_only(table).T, strict=True))
        )

    def percentiles(self, percents: Sequence[float] = PERCENTILES) -> Floats:
        """Find percentiles of each frequency, over the cases that were solved.

        Args:
            percents: From 0 to 100.

        Returns:
            In Hz, by percentile and mode.

        Example:
            >>> masses = beam.sweep({"masses[1].mass": [100, 200, 300]}, n=1)
            >>> masses.percentiles([50]).round(2)
            array([[8.44]])
        """
        asked = quantities("percents", percents, Quantity(PERCENT, "not negative"))
        if np.any(asked > 100.0):
            raise ModelError("percents: must be from 0 to 100.")
        solved = (column[~np.isnan(column)] for column in self._frequency.T)
        return np.stack(
            [np.percentile(one, asked) if len(one) else asked * np.nan for one in solved], axis=-1
        )

    def chance(self, between: Sequence[float | str], mode: int | None = None) -> float:
        """Find how often a mode lies in a band.

        Args:
            between: The band's two ends, in Hz.
            mode: The mode's number; by default, any that was found.

        Returns:
            The share of the solved cases, from 0 to 1.

        Example:
            >>> masses = beam.sweep({"masses[1].mass": [100, 200, 300]}, n=1)
            >>> round(masses.chance((8, 20), mode=1), 2)
            0.67
        """
        lower, upper = (
            math.sqrt(s) / (2.0 * math.pi) for s in mode_request(None, None, between)[1:]
        )
        hertz = self._frequency[[not error for error in self.errors]]
        if mode is not None:
            hertz = hertz[:, [whole_number("mode", mode, hertz.shape[1]) - 1]]
        inside = np.any((hertz >= lower) & (hertz <= upper), axis=1)
        if mode is None and np.any(~inside & (hertz[:, -1] < lower)):
            raise ModelError(
                f"Modes above number {hertz.shape[1]} could lie in that band. Sweep more modes, "
                "or name one."
            )
        return float(inside.mean()) if len(inside) else math.nan

    def to_dataframe(self) -> "DataFrame":
        """Give the cases to pandas.

        Returns:
            A DataFrame with the columns of the CSV, in SI.

        Example:
            >>> masses = beam.sweep({"masses[1].mass": [100, 200, 300]}, n=1)
            >>> len(masses.to_dataframe())
            3
        """
        return optional("pandas", "tables").DataFrame(
            {column.key: column.values for column in self._cases().columns}
        )

    def to_dict(self) -> dict[str, Any]:
        tables = {"percentiles": records(self._statistics()), "cases": records(self._cases())}
        assumptions = [*map(str, self._assumptions)]
        return {"title": self._title, **tables, "assumptions": assumptions, **self._said()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the cases, in SI.

        Args:
            path: A .csv, .parquet, .xlsx or .json file.

        Example:
            >>> masses = beam.sweep({"masses[1].mass": [100, 200, 300]}, n=1)
            >>> masses.save("masses.csv")
        """
        if Path(path).suffix.lower() != ".parquet":
            super().save(path)
            return
        table = optional("pyarrow", "tables").table(
            {column.key: list(column.values) for column in self._cases().columns}
        )
        optional("pyarrow.parquet", "tables").write_table(table, content := io.BytesIO())
        write_atomically(Path(path), content.getvalue())

    def _cases(self) -> Table:
        columns = [Column("case", "Case", range(1, len(self) + 1), "d")]
        for (name, unit), values in zip(
            self._parameters, zip(*self._rows, strict=True), strict=True
        ):
            columns.append(Column(name, name, values, ".6g" * isinstance(values[0], float), unit))
        for number, hertz in enumerate(self._frequency.T.tolist(), 1):
            columns.append(Column(f"f{number}_hz", f"Mode {number}\nHz", hertz, "#.6g"))
        for (name, (key, heading, si)), outcomes in zip(
            self._checks, self._comfort_outcomes, strict=True
        ):
            used = self.utilisation[name].tolist()
            verdicts = [*map(outcome_in_words, outcomes)]
            columns += [
                Column(
                    f"{name} {key}", f"{name}\n{heading}", self.comfort[name].tolist(), "#.4g", si
                ),
                Column(f"{name} utilisation", "Used", used, ".0%"),
                Column(f"{name} verdict", "Verdict", verdicts, ""),
            ]
        columns.append(Column("error", "Error", self.errors, ""))
        columns.append(Column("warning", "Warning", self._notes, ""))
        if self._verdicts:  # last, so that the columns before them keep their places in a file
            worst = [*map(outcome_in_words, self.outcomes)]
            columns.append(Column("verdict", "All checks", worst, ""))
            columns.append(Column("not_passed", "Not passed", self._verdicts.not_passed, ""))
        return Table(self._title, columns, self._assumptions)

    def _statistics(self) -> Table:
        columns = [Column("number", "Mode", range(1, self._frequency.shape[1] + 1), "d")]
        for percent, hertz in zip(PERCENTILES, self.percentiles().tolist(), strict=True):
            columns.append(Column(f"p{percent:g}_hz", f"{percent:g}%\nHz", hertz, "#.6g"))
        notes = [f"Percentiles over {self.errors.count(''):,} solved cases of {len(self):,}."]
        for (name, _), outcomes in zip(self._checks, self._comfort_outcomes, strict=True):
            notes.append(f"{name} passes in {outcomes.count('passes'):,} of them.")
        if self._verdicts:
            notes.append(f"Every check passes in {self.outcomes.count('passes'):,} of them.")
        return Table(self._title, columns, [*notes, *self._assumptions])

    def _summary(self) -> Table:
        if self._is_random or len(self) > _LISTED:
            return self._statistics()
        table = self._cases()
        hidden = ("warning",) if any(self.errors) else ("warning", "error")
        return table._replace(columns=[one for one in table.columns if one.key not in hidden])

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        return (
            {"percentiles": self._statistics(), "cases": self._cases()}
            if complete
            else {"cases": self._summary()}
        )
