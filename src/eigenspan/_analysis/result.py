"""What all results share: they cannot change, they pickle, and they print as tables."""

import dataclasses
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from eigenspan._errors import ModelWarning, plain
from eigenspan._files.results import save_result
from eigenspan._progress import report_remark
from eigenspan._quantities import (
    Display,
    Remark,
    remarks_among,
    warnings_among,
)
from eigenspan._tables import Table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


_V = TypeVar("_V")
_PACKAGE = str(Path(__file__).parent.parent)


class Result:
    """What every analysis returns. It cannot be changed, and it prints as a table."""

    # Subclasses are frozen dataclasses. Whatever they cache is left out of a pickle.

    _messages: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the model or the answer. A sound model has none."""
        return warnings_among(self._messages)

    @property
    def remarks(self) -> tuple[str, ...]:
        """How the input was read, such as a weight taken as a mass. They are no doubts."""
        return remarks_among(self._messages)

    def to_text(self, *, units: str = "si") -> str:
        """Format the result as the command prints it.

        Args:
            units: "si" or "us".

        Returns:
            Its tables.

        Example:
            >>> text = beam.modes(2).to_text(units="us")
        """
        display = Display.named(units)
        return "\n\n".join(table.text(display) for table in self._tables().values())

    def to_dict(self) -> dict[str, Any]:
        """Give the result as the command's `--json` prints it.

        Returns:
            Plain values in SI, under keys that name their unit.

        Example:
            >>> beam.buckling(1).to_dict()["warnings"]
            []
        """
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, in SI.

        Args:
            path: An .xlsx, .csv or .json file.

        Example:
            >>> beam.buckling().save("buckling.csv")
        """
        save_result(Path(path), self.to_dict, lambda: self._tables(complete=True))

    def plot(self, *arguments: Any, **options: Any) -> "Figure":
        """Draw the result.

        Args:
            arguments: For buckling, the number of one mode to animate.
            options: Every plot takes `units`, "si" or "us".

        Returns:
            A Plotly figure.

        Example:
            >>> figure = beam.buckling().plot(1, units="us")
        """
        from eigenspan._views.figures import plot

        return plot(self, *arguments, **options)

    def _summary(self) -> Table:
        """What is printed. It computes nothing new."""
        raise NotImplementedError

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        """By name: enough to read, or else all that a program may want. CSV takes the last."""
        return {"results": self._summary()}

    def _said(self) -> dict[str, list[str]]:
        return said(self._messages)

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}  # type: ignore[arg-type]


class ByName(Mapping[str, _V]):
    """A read-only mapping whose KeyError says what it holds."""

    def __init__(self, items: Mapping[str, _V]) -> None:
        self._items = dict(items)

    def __getitem__(self, name: str) -> _V:
        if name not in self._items:
            raise KeyError(f"{name!r} is not one of {', '.join(self._items)}")
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


def said(messages: Sequence[str]) -> dict[str, list[str]]:
    """Warnings and remarks, as JSON has them."""
    return {
        "warnings": list(map(str, warnings_among(messages))),
        "remarks": list(map(str, remarks_among(messages))),
    }


def warn(messages: Sequence[str]) -> None:
    """Issue Python warnings that point at the user's own call. Remarks go to any listener."""
    if not messages:
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    for message in messages:
        if isinstance(message, Remark):
            report_remark(message)
        else:
            warnings.warn(ModelWarning(plain(message)), stacklevel=level)
