"""What the user is told when a model is wrong, or doubtful."""

import difflib
import reprlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

Place: TypeAlias = tuple[str | int, ...]

_MOST_LISTED = 50


class Problem(NamedTuple):
    place: Place  # keys, and list positions counted from zero
    message: str

    def __str__(self) -> str:
        return f"{place_text(self.place)}: {self.message}" if self.place else self.message


class ModelError(ValueError):
    """A model, or a request made of it, is not valid. The message lists every problem found."""

    def __init__(self, problems: str | Sequence[Problem], source: str | None = None) -> None:
        super().__init__(problems, source)
        self._problems = (Problem((), problems),) if isinstance(problems, str) else tuple(problems)
        self._source = source

    def __str__(self) -> str:
        prefix = f"{self._source}: " if self._source else ""
        lines = [plain(f"{prefix}{problem}") for problem in self._problems[:_MOST_LISTED]]
        if len(self._problems) > _MOST_LISTED:
            lines.append(f"... and {len(self._problems) - _MOST_LISTED} more problems.")
        return "\n".join(lines)


class ModelWarning(UserWarning):
    """The model was solved as written, but something in it deserves a look."""


def problems_of(error: ModelError) -> tuple[Problem, ...]:
    return error._problems


def problems_text(error: ModelError) -> str:
    """Return every problem of the error on one line, without the name of the file."""
    return " ".join(map(str, problems_of(error)))


def source_of(error: ModelError) -> str | None:
    return error._source


def place_text(place: Place, *, whole: bool = False) -> str:
    """`segments[2].E`. People count from 1."""
    parts = (
        f"[{part + 1}]" if isinstance(part, int) else f".{part[: None if whole else 60]}"
        for part in place
    )
    return "".join(parts).removeprefix(".")


def plain(text: str) -> str:
    """Text with its control characters spelt out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


_REPR = reprlib.Repr()
_REPR.maxstring = _REPR.maxother = 80
_REPR.maxlevel = 2


def shown(value: object) -> str:
    """A user's value as a message quotes it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and abs(value) > 10**300:
        return "a number of over 300 digits"
    return _REPR.repr(value)


def listing(words: Iterable[object], most: int = 12, joint: str = "and") -> str:
    items = [str(word) for word in words]
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f" {joint} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def nearest(word: str, known: Iterable[str]) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word[:80].casefold(), by_folded, n=1)
    return by_folded[close[0]] if close else None


def suggestion(word: str, known: Iterable[str], most: int = 30) -> str:
    """The remedy for a word that is not among those known."""
    known = list(known)
    if close := nearest(word, known):
        return f"Did you mean {close!r}?"
    return f"Use {listing(known, most, 'or')}." if known else "None is defined."
