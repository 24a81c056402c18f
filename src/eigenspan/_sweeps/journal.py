"""Rows on disk as they finish, so that a stopped sweep can resume."""

import csv
import hashlib
import io
import os
from pathlib import Path
from typing import Any, NamedTuple

from eigenspan._analysis.comfort.assessment import comfort_checks
from eigenspan._analysis.design.checking import has_checks
from eigenspan._errors import ModelError
from eigenspan._sweeps.plan import Cases
from eigenspan._tables import csv_text
from eigenspan._writing import cannot_write, write_atomically

_FORMAT = "0.1.0"  # the release that set it: a journal outlives the version that wrote it


class SolvedCase(NamedTuple):
    numbers: list[float]  # the frequencies, and then each check of comfort's figure and utilisation
    verdicts: list[str]  # as `verdict_columns` names them
    error: str
    warning: str

    @property
    def lacks_verdicts(self) -> bool:
        return bool(self.verdicts) and not any(self.verdicts) and not self.error


def verdict_columns(description: Any) -> list[str]:
    """Name a case's verdicts: each check of comfort's, the worst of all, and what did not pass."""
    if not has_checks(description):
        return []
    numbers = range(1, len(comfort_checks(description)) + 1)
    return [*(f"verdict{number}" for number in numbers), "verdict", "not_passed"]


class Journal:
    """`<result>.partial.csv`. Its header ends with a hash of the sweep that it belongs to."""

    def __init__(self, result: Path, description: Any, cases: Cases, n: int) -> None:
        self.path, self._cases = result.with_name(f"{result.name}.partial.csv"), cases
        names = [parameter.name for parameter in cases.parameters]
        digest = hashlib.sha256(repr((_FORMAT, description, names, n)).encode())
        for start in range(0, len(cases.rows), 10_000):
            digest.update(repr(cases.rows[start : start + 10_000]).encode())
        self._identity = f"sweep {digest.hexdigest()[:24]}"
        self._numbers = [f"f{number}_hz" for number in range(1, n + 1)]
        for check in range(1, len(comfort_checks(description)) + 1):
            self._numbers += [f"figure{check}", f"utilisation{check}"]
        self._verdicts = verdict_columns(description)

    def _header(self, verdicts: list[str]) -> str:
        names = [parameter.name for parameter in self._cases.parameters]
        results = [*self._numbers, *verdicts, "error", "warning"]
        return csv_text([["case", *names, *results, self._identity]])

    def _read(self, text: str, verdicts: list[str]) -> dict[int, SolvedCase]:
        """Read a journal that has these columns of verdicts, or raise a ValueError."""
        header, count = self._header(verdicts), len(self._numbers)
        if not text.startswith(header):
            raise ValueError
        done = {}
        for case, *cells in csv.reader(io.StringIO(text[len(header) :])):
            *results, error, warning = cells[len(self._cases.parameters) :]
            if len(results) != count + len(verdicts) or not 0 < int(case) <= len(self._cases.rows):
                raise ValueError
            numbers = [float(cell or "nan") for cell in results[:count]]
            done[int(case) - 1] = SolvedCase(numbers, results[count:], error, warning)
        return done

    def resume(self) -> dict[int, SolvedCase]:
        """Read the rows already done. A last one that was cut short is dropped.

        Earlier releases kept no verdicts. Their rows are written again with those cells empty.
        """
        header = self._header(self._verdicts)
        content = self.path.read_bytes() if self.path.is_file() else header.encode()
        whole = content[: content.rfind(b"\n") + 1].decode(errors="replace")
        is_current = whole.startswith(header)
        try:
            done = self._read(whole, self._verdicts if is_current else [])
        except (ValueError, csv.Error):
            raise ModelError(
                "is damaged, or belongs to a different sweep. Delete it to start again, "
                "or write to another file.",
                str(self.path),
            ) from None
        if not is_current:
            blank = [""] * len(self._verdicts)
            done = {case: row._replace(verdicts=blank) for case, row in done.items()}
            whole = header + self._as_text(done)
        write_atomically(self.path, whole)
        return done

    def _as_text(self, solved: dict[int, SolvedCase]) -> str:
        return csv_text(
            [case + 1, *self._cases.rows[case], *numbers, *verdicts, error, warning]
            for case, (numbers, verdicts, error, warning) in solved.items()
        )

    def add(self, solved: dict[int, SolvedCase]) -> None:
        try:
            with self.path.open("ab") as file:
                file.write(self._as_text(solved).encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise cannot_write(self.path, error, "Make room, and run the sweep again.") from None
