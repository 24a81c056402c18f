"""What all results share: they cannot change, they pickle, and they print as tables."""

import dataclasses
import importlib
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from eigenspan._errors import ModelWarning, plain
from eigenspan._tables import Table

_V = TypeVar("_V")
_PACKAGE = str(Path(__file__).parent.parent)


def above(module: str) -> Any:
    """The one way up through the layers, for the conveniences on results."""
    return importlib.import_module(f"eigenspan.{module}")


class Result:
    """Subclasses are frozen dataclasses. Whatever they cache is left out of a pickle."""

    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as the command's `--json` prints them."""
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result as .xlsx, .csv or .json."""
        above("_io.results").save_result(
            Path(path), self.to_dict, lambda: self._tables(complete=True)
        )

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """A Plotly figure. Every plot takes `units="si"` or `"us"`."""
        return above("_views.figures").plot(self, *arguments, **options)

    def _summary(self) -> Table:
        """What is printed. It computes nothing new."""
        raise NotImplementedError

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        """By name: enough to read, or else all that a program may want. CSV takes the last."""
        return {"results": self._summary()}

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


def warn(messages: tuple[str, ...]) -> None:
    """Issue Python warnings that point at the user's own call."""
    if not messages:
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(plain(message), ModelWarning, stacklevel=level)
