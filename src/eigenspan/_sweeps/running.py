"""Solve a sweep's cases here, on this machine's cores, or on a Dask cluster."""

import logging
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from eigenspan._analysis.comfort.assessment import comfort_checks
from eigenspan._analysis.design.checking import check_model, has_checks
from eigenspan._analysis.modes.finding import modes_of
from eigenspan._analysis.preparation import Prepared, prepare, within_reach
from eigenspan._analysis.requests import Request, whole_number
from eigenspan._analysis.verdict import assumption_notes, worst_outcome
from eigenspan._compiled.policy import compile_in_background
from eigenspan._errors import ModelError, listing, plain, problems_text
from eigenspan._model.comfort.guides import method_of
from eigenspan._model.kinds import AnyModel
from eigenspan._model.parameters import Parameter, changed_model
from eigenspan._progress import quietly, report
from eigenspan._quantities import (
    Remark,
    warnings_among,
)
from eigenspan._solver.cores import available_cores, share_of_cores
from eigenspan._sweeps.journal import Journal, SolvedCase, verdict_columns
from eigenspan._sweeps.plan import Cases
from eigenspan._sweeps.result import Sweep, SweptVerdicts, check_ending

_BATCH_SECONDS = 0.15
_WORTH_SHARING = 3.0  # seconds of work; starting a process takes about one
_BLAS_THREAD_SETTINGS = (
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def _checks_of_case(prepared: Prepared) -> tuple[list[float], list[str], Sequence[str]]:
    """Give the figures of comfort, the cells of `verdict_columns`, and any messages."""
    description = prepared.model.description
    if not has_checks(description):
        return [], [], ()
    try:
        checked = check_model(prepared)
    except ModelError as error:
        if comfort_checks(description):
            raise
        # There is no verdict, but the frequencies still hold, as those of an endless frame do.
        return [], [""] * len(verdict_columns(description)), [plain(problems_text(error))]
    figures, outcomes = [], []
    for assessment in checked.assessments:
        assert assessment.verdict is not None
        figures += [assessment._figure, assessment.utilisation or 0.0]
        outcomes.append(assessment.verdict.outcome)
    not_passed = listing(verdict.name for verdict in checked.verdicts if not verdict.passed)
    return figures, [*outcomes, worst_outcome(checked.verdicts), not_passed], checked._messages


def _unsolved(model: AnyModel, n: int, error: str) -> SolvedCase:
    numbers = [math.nan] * (n + 2 * len(comfort_checks(model.description)))
    return SolvedCase(numbers, [""] * len(verdict_columns(model.description)), error, "")


def _solve_case(
    model: AnyModel, parameters: Sequence[Parameter], values: Sequence[Any], n: int
) -> SolvedCase:
    try:
        variant = changed_model(model, parameters, values)
        with within_reach(variant):
            prepared = prepare(variant)
            modes = modes_of(prepared, Request(n))
            figures, verdicts, of_checks = _checks_of_case(prepared)
    except ModelError as error:
        return _unsolved(model, n, plain(problems_text(error)))
    except (ArithmeticError, ValueError, MemoryError) as error:
        return _unsolved(model, n, plain(f"The solver failed: {error!r}"))
    hertz = modes.frequency.tolist()
    hertz += [math.nan] * (n - len(hertz))
    warnings = dict.fromkeys(warnings_among((*modes._model_messages(), *of_checks)))
    new = [text for text in warnings if text not in model.notes.messages]
    return SolvedCase(hertz + figures, verdicts, "", plain(" ".join(new)))


def _assumptions(model: AnyModel, cases: Cases, errors: Sequence[str]) -> tuple[str, ...]:
    """List the assumptions of the first case that was solved, since their figures vary by case."""
    if not has_checks(model.description) or all(errors):
        return ()
    case = errors.index("")
    try:
        with quietly(), within_reach(model):
            variant = changed_model(model, cases.parameters, cases.rows[case])
            verdicts = check_model(prepare(variant)).verdicts
    except ModelError:  # that case's warning has the reason
        return ()
    notes = assumption_notes(verdicts)
    return (
        (f"The verdicts rest on these, as they stand in case {case + 1}.", *notes) if notes else ()
    )


def solve_batch(
    model: AnyModel, parameters: Sequence[Parameter], batch: dict[int, Any], n: int
) -> dict[int, SolvedCase]:
    with quietly():
        return {case: _solve_case(model, parameters, values, n) for case, values in batch.items()}


def _solve_batch_in_worker(cores: int, *job: Any) -> dict[int, SolvedCase]:
    with share_of_cores(cores):
        return solve_batch(*job)


def _end_with_parent(parent_id: int) -> None:
    """Wait until the parent process has ended, and then end this one."""
    if sys.platform == "win32":
        # On Windows, `getppid` still gives the parent's number after the parent has ended.
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
    else:
        while os.getppid() == parent_id:
            time.sleep(0.5)
    os._exit(1)


def _start_worker(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("eigenspan").setLevel(logging.ERROR)
    threading.Thread(target=_end_with_parent, args=(parent_id,), daemon=True).start()


def _shared_out(
    executor: Executor, jobs: Iterator[tuple[Any, ...]], in_flight: int, cores_each: int
) -> Iterator[dict[int, SolvedCase]]:
    def submit(count: int) -> set[Future[dict[int, SolvedCase]]]:
        chosen = islice(jobs, count)
        return {executor.submit(_solve_batch_in_worker, cores_each, *job) for job in chosen}

    pending = submit(in_flight)
    try:
        while pending:
            finished, pending = wait(pending, return_when=FIRST_COMPLETED)
            pending |= submit(len(finished))
            yield from (future.result() for future in finished)
    finally:
        for future in pending:
            future.cancel()


def _is_pool_worker() -> bool:
    """The processes of a `multiprocessing.Pool` may start none of their own."""
    return multiprocessing.current_process().daemon


def _outcomes(
    model: AnyModel, cases: Cases, todo: list[int], n: int, workers: int | None, client: Any
) -> Iterator[dict[int, SolvedCase]]:
    def job(batch: Sequence[int]) -> tuple[Any, ...]:
        return model, cases.parameters, {case: cases.rows[case] for case in batch}, n

    # The first cases run here: they tell what a case costs.
    each, timed = math.inf, min(len(todo), 3)
    for case in todo[:timed]:
        began = time.perf_counter()
        outcome = solve_batch(*job([case]))
        each = each if outcome[case].error else min(each, time.perf_counter() - began)
        yield outcome
    rest, size = todo[timed:], max(1, int(_BATCH_SECONDS / each))
    if client is not None:
        size = min(size, 1 + len(rest) // 64)
    jobs = (job(rest[start : start + size]) for start in range(0, len(rest), size))
    if client is not None:
        threads = sum(client.nthreads().values())
        executor = client.get_executor(pure=False)
        # Dask has given each of a worker's cores a thread already.
        yield from _shared_out(executor, jobs, 4 * max(threads, 4), cores_each=1)
        return
    import loky

    workers = workers or (available_cores() if each * len(rest) > _WORTH_SHARING else 1)
    if workers == 1 or not rest or _is_pool_worker():
        yield from (solve_batch(*arguments) for arguments in jobs)
        return
    compile_in_background()  # the user is told from here, and not by each worker
    one_thread_each = dict.fromkeys(_BLAS_THREAD_SETTINGS, "1")
    pool = loky.ProcessPoolExecutor(
        workers, initializer=_start_worker, initargs=(os.getpid(),), env=one_thread_each
    )
    try:
        yield from _shared_out(pool, jobs, 3 * workers, max(available_cores() // workers, 1))
    except BrokenExecutor:
        raise ModelError(
            "A worker process was killed, perhaps for memory. Run the sweep again, "
            "with fewer workers."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def _by_column(rows: Sequence[list[str]], assumptions: tuple[str, ...]) -> SweptVerdicts | None:
    if not rows[0]:
        return None
    *of_comfort, worst, not_passed = zip(*rows, strict=True)
    return SweptVerdicts(tuple(of_comfort), worst, not_passed, assumptions)


def _varies_a_verdict(model: AnyModel, cases: Cases) -> bool:
    """Tell whether a parameter may change a verdict, though no number in the table shows it."""
    description = model.description
    for table, *rest in (parameter.places[0] for parameter in cases.parameters):
        if table in ("trains", "crossing", "damping") and description.get("trains"):
            return True
        if table == "checks" and not method_of(description["checks"][rest[0]]):
            return True
    return False


def run_sweep(
    model: AnyModel, cases: Cases, n: int, path: Path | None, workers: int | None, client: Any
) -> Sweep:
    n, count = whole_number("n", n, 10_000), len(cases.rows)
    if workers is not None and whole_number("workers", workers, 1_024) and client is not None:
        raise ModelError("Give workers or a Dask client, not both.")
    if path is not None:
        check_ending(path)
    journal = None if path is None else Journal(path, model.description, cases, n)
    checks = comfort_checks(model.description)
    earlier = journal.resume() if journal else {}
    solved = {case: row for case, row in earlier.items() if not row.lacks_verdicts}
    todo = [case for case in range(count) if case not in solved]
    for batch in _outcomes(model, cases, todo, n, workers, client):
        for case in batch.keys() & earlier.keys():  # which were run again for their checks alone
            batch[case].numbers[:n] = earlier[case].numbers[:n]
        if journal:
            journal.add(batch)
        solved |= batch
        report("Sweeping", len(solved), count)
    numbers_by_case, verdicts, errors, notes = zip(*map(solved.get, range(count)), strict=True)
    numbers = np.array(numbers_by_case)
    warnings = list(model.notes.messages)
    for texts, what in ((errors, "failed"), (notes, "gave a warning")):
        if which := [case for case, text in enumerate(texts) if text]:
            warnings.append(
                f"{len(which):,} of {count:,} cases {what}. Case {which[0] + 1}: {texts[which[0]]}"
            )
    if (workers or 0) > 1 and _is_pool_worker():
        warnings.append(Remark("This process is a pool's worker, so the sweep ran in it alone."))
    is_constant = np.allclose(numbers, numbers[0], rtol=1e-12, atol=0.0)
    if len(set(cases.rows)) > 1 and is_constant and not _varies_a_verdict(model, cases):
        warnings.append(
            "Every case has the same frequencies, so "
            f"{listing(one.name for one in cases.parameters)} "
            "did nothing to these modes. Check that no other key overrides it."
        )
    names = tuple((parameter.name, parameter.unit) for parameter in cases.parameters)
    title = model.title
    sweep = Sweep(
        title,
        names,
        tuple(cases.rows),
        numbers[:, :n],
        tuple(errors),
        tuple(notes),
        cases.is_random,
        tuple(warnings),
        checks,
        numbers[:, n:],
        _by_column(verdicts, _assumptions(model, cases, errors)),
    )
    if path is not None and journal:
        sweep.save(path)
        journal.path.unlink(missing_ok=True)
    return sweep
