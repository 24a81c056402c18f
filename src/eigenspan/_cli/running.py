"""Run a command's work with progress, a prompt Ctrl-C, and errors without tracebacks."""

import functools
import inspect
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import Annotated, Any

import typer

from eigenspan._errors import ModelError, ModelWarning, plain
from eigenspan._files.disk import files_read
from eigenspan._progress import listening
from eigenspan._quantities import Display
from eigenspan._solver.factors.threads import chosen_blas_threads
from eigenspan._spelling import printable

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0


# Every command takes this option, and finds its value in `display`.
_UNITS = inspect.Parameter(
    "units",
    inspect.Parameter.KEYWORD_ONLY,
    default="si",
    annotation=Annotated[str, typer.Option(metavar="si|us", help="The units to show.")],
)
display: ContextVar[Display] = ContextVar("display")
# Every command that reads a model takes these, and `options.load` finds them in `importing`.
_IMPORTING = [
    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=usual, annotation=annotation)
    for name, usual, annotation in (
        (
            "file_units",
            None,
            Annotated[
                str | None, typer.Option(metavar="LENGTH,FORCE", help="A Nastran deck's units.")
            ],
        ),
        (
            "file_vertical",
            None,
            Annotated[
                str | None, typer.Option(metavar="y|z", help="A Nastran deck's upward axis.")
            ],
        ),
        (
            "leave_out",
            False,
            Annotated[
                bool, typer.Option("--leave-out", help="Go on without what cannot be imported.")
            ],
        ),
    )
]
importing: ContextVar[dict[str, Any]] = ContextVar("importing")


class CheckFailedError(Exception):
    """A check has failed. Its argument is the output, still to be printed."""


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class _Reporter:
    """A progress bar on a terminal, and an occasional line elsewhere."""

    def __init__(self) -> None:
        self._next: float | None = None
        self._said: set[str] = set()
        self._bar: Any = None
        self.remarks: dict[str, None] = {}  # an ordered set

    def checkpoint(self) -> None:
        """Ctrl-C ends the whole process, so there is nothing to cancel."""

    def remarked(self, message: str) -> None:
        self.remarks[message] = None

    def compiling(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            tell(plain(message))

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


def command(work: Callable[..., str | None], *, reads_model: bool) -> Callable[..., None]:
    """Print what `work` returns. It runs in a thread, since compiled code cannot hear Ctrl-C."""

    more = _IMPORTING * reads_model

    @functools.wraps(work)
    def run(*arguments: Any, units: str, **keywords: Any) -> None:
        reporter, outcome = _Reporter(), list[Any]()
        finished = threading.Event()

        def attempt() -> None:
            files_read.set([])
            importing.set({one.name.removeprefix("file_"): keywords.pop(one.name) for one in more})
            try:
                display.set(Display.named(units))
                with listening(reporter), chosen_blas_threads():
                    outcome.append(_output_of(work, *arguments, **keywords))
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
                import multiprocessing

                for child in multiprocessing.active_children():
                    child.terminate()
                os._exit(INTERRUPTED)
        reporter.close()
        shown = Display(units.casefold() == "us")
        for remark in reporter.remarks:
            tell(f"Note: {plain(shown.message(remark))}")
        for message in dict.fromkeys(_text(warning.message) for warning in caught):
            tell(f"Warning: {plain(shown.message(message))}")
        _finish(outcome[0])

    signature = inspect.signature(work)
    parameters = [*signature.parameters.values(), _UNITS, *more]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {
        **work.__annotations__,
        **{one.name: one.annotation for one in (_UNITS, *more)},
    }
    return run


def _output_of(work: Callable[..., str | None], *arguments: Any, **keywords: Any) -> str:
    """Do the work. Its output is respelt here, where a remark about that can still be heard."""
    try:
        return printable(work(*arguments, **keywords) or "")
    except CheckFailedError as failure:
        raise CheckFailedError(printable(str(failure))) from None


def _text(warning: Warning | str) -> str:
    return warning.args[0] if isinstance(warning, ModelWarning) else str(warning)


def _reason(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "Out of memory. Ask for less."
    if isinstance(error, OSError):
        where = f" at {error.filename}" if error.filename else ""
        return plain(
            f"The system refused{where}: {error.strerror or error}. Put that right, and try again."
        )
    return str(error)


def _finish(outcome: Any) -> None:
    if isinstance(outcome, ModelError | MemoryError | OSError):
        for line in printable(_reason(outcome), sys.stderr).splitlines():
            tell(f"Error: {line}")
        raise typer.Exit(BAD_INPUT)
    failed = isinstance(outcome, CheckFailedError)
    if isinstance(outcome, BaseException) and not failed:
        raise outcome
    try:
        if text := str(outcome or ""):
            print(text.removesuffix("\n"), flush=True)
    except BrokenPipeError:
        raise  # the reader has seen enough, which Typer takes quietly
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would try again
        _finish(error)
    if failed:
        if not text:  # the result went to a file
            tell("The verdict is not a pass.")
        raise typer.Exit(CHECK_FAILED)
