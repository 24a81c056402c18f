"""Run a command's work with progress, a prompt Ctrl-C, and errors without tracebacks."""

import functools
import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any

import typer

from eigenspan._errors import ModelError, ModelWarning, plain
from eigenspan._io.files import files_read
from eigenspan._progress import listening

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0


class CheckFailedError(Exception):
    """A check has failed. Its argument is the output, still to be printed."""


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class _Reporter:
    """A progress bar on a terminal, and an occasional line elsewhere."""

    def __init__(self) -> None:
        self._next: float | None = None
        self._said_compiling = False
        self._bar: Any = None

    def compiling(self) -> None:
        if not self._said_compiling:
            self._said_compiling = True
            tell("Compiling the solver. This happens once, and takes up to half a minute.")

    def advanced(self, task: str, done: int, total: int) -> None:
        self._next = self._next or time.monotonic() + _QUIET_SECONDS
        if done >= total:
            self.close()
        elif time.monotonic() < self._next:
            return
        elif sys.stderr.isatty():
            if self._bar is None:
                from rich.console import Console
                from rich.progress import Progress

                self._bar = Progress(
                    console=Console(stderr=True), transient=True, redirect_stdout=False
                )
                self._bar.add_task(task)
                self._bar.start()
            self._bar.update(self._bar.task_ids[0], description=task, completed=done, total=total)
        else:
            self._next = time.monotonic() + _LOG_SECONDS
            tell(f"{task}: {done} of {total}")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


def command(work: Callable[..., str | None]) -> Callable[..., None]:
    """Print what `work` returns. It runs in a thread, since compiled code cannot hear Ctrl-C."""

    @functools.wraps(work)
    def run(*arguments: Any, **keywords: Any) -> None:
        reporter, outcome = _Reporter(), list[Any]()
        finished = threading.Event()

        def attempt() -> None:
            files_read.set([])
            try:
                with listening(reporter):
                    outcome.append(work(*arguments, **keywords))
            except BaseException as error:
                outcome.append(error)
            finished.set()

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ModelWarning)
            try:
                threading.Thread(target=attempt, daemon=True).start()
                while not finished.wait(0.1):
                    pass
            except KeyboardInterrupt:
                reporter.close()
                tell("Stopped.")
                for child in multiprocessing.active_children():
                    child.terminate()
                os._exit(INTERRUPTED)
        reporter.close()
        for message in dict.fromkeys(str(warning.message) for warning in caught):
            tell(f"Warning: {plain(message)}")
        _finish(outcome[0])

    return run


def _finish(outcome: Any) -> None:
    if isinstance(outcome, ModelError | MemoryError):
        reason = str(outcome) if isinstance(outcome, ModelError) else "Out of memory. Ask for less."
        tell("\n".join(f"Error: {line}" for line in reason.splitlines()))
        raise typer.Exit(BAD_INPUT)
    failed = isinstance(outcome, CheckFailedError)
    if isinstance(outcome, BaseException) and not failed:
        raise outcome
    if text := str(outcome or ""):
        print(text.removesuffix("\n"), flush=True)
    if failed:
        raise typer.Exit(CHECK_FAILED)
