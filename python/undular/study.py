"""Checks and runs a case."""

import logging
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray
from numpy.typing import NDArray
from tqdm import tqdm

from . import _core
from .cases import Case, CaseLike, Keys
from .results import result_of
from .worker import Job, Turn

Arrays = dict[str, NDArray[np.float64]]
Callback = Callable[[xarray.Dataset], object]
Findings = tuple[list[tuple[str, str]], list[str]]


class CaseWarning(UserWarning):
    """Input that is legal, but surely not meant."""


@dataclass(frozen=True)
class Report:
    """What `undular check` prints: facts with their names, and warnings."""

    facts: list[tuple[str, str]]
    warnings: list[str]

    def __str__(self) -> str:
        return "\n".join([*(f"{name:20} {fact}" for name, fact in self.facts),
                          *(f"warning: {words}" for words in self.warnings)])


@contextmanager
def opened(case: CaseLike, overrides: Keys | None) -> Iterator[Case]:
    with Turn(), tempfile.TemporaryDirectory(prefix="undular-") as folder:
        given = Case(case, overrides, Path(folder))
        try:
            yield given
        except _core.Error as error:
            raise type(error)(given.reworded(str(error))) from None


def warn(messages: list[str]) -> None:
    """Each is blamed on the first caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, CaseWarning, level)


def check(case: CaseLike, overrides: Keys | None = None, *,
          nests: bool = False) -> Report:
    """Reads and checks a case as `run` does, but writes nothing."""
    with opened(case, overrides) as given:
        job: Job[Findings] = Job()
        job.start(lambda: given.study().check(nests))
        facts, messages = job.wait()
    report = Report([(name, given.reworded(fact)) for name, fact in facts],
                    [given.reworded(message) for message in messages])
    warn(report.warnings)
    return report


def goes_on_after(callback: Callback, time: float, arrays: Arrays) -> bool:
    axes = {name: arrays.pop(name)[0] for name in "xy"}
    answer = callback(xarray.Dataset(
        {name: (("y", "x"), values) for name, values in arrays.items()},
        {"time": time, **axes}))
    if isinstance(answer, xarray.DataArray):
        answer = answer.values[()]
    return not (isinstance(answer, (bool, np.bool_)) and answer)


class Run:
    """One run, as the caller's thread sees it."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.job: Job[_core.Summary] = Job()
        self.control = _core.Control()
        self.has_begun = False

    def hear(self, messages: list[str]) -> bool:
        def tell() -> bool:
            warn([self.case.reworded(message) for message in messages])
            self.has_begun = True
            return True
        return self.job.ask(tell)

    def watch(self, callback: Callback) -> Callable[[float, Arrays], bool]:
        return lambda time, arrays: not self.job.ask(
            lambda: goes_on_after(callback, time, arrays))

    def follow(self, work: Callable[[], _core.Summary], shows_progress: bool
               ) -> _core.Summary:
        bar = tqdm(total=1.0, disable=not shows_progress, leave=False,
                   bar_format="{percentage:3.0f}% |{bar}| {desc}  "
                   "{remaining} left", miniters=0)

        def show() -> None:
            time, done = self.control.progress()
            bar.set_description_str(f"t = {time:.5g} s", refresh=False)
            bar.update(min(done, 1.0) - bar.n)

        self.job.start(work)
        try:
            return self.job.wait(show if shows_progress else lambda: None)
        except BaseException:
            # Before a run has begun there is nothing to save.
            self.control.stop()
            self.job.give_up(waits=self.has_begun)
            raise
        finally:
            bar.close()


def run(case: CaseLike, overrides: Keys | None = None, *,
        callback: Callback | None = None, interval: float | None = None,
        watched: str = "", resume: bool = False, overwrite: bool = False,
        nests: bool = False, progress: bool | None = None) -> xarray.Dataset:
    """Runs a case, and returns what its result file holds.

    `case` is a case file's path, or a dict of its keys. `overrides` has
    dotted keys, as in {"grid.nx": 640}. Every `interval` seconds `callback`
    is given the fields of the case's own grid, or of the nest that `watched`
    names, and may return True to stop the run. `resume`, `overwrite` and
    `nests` are the command's flags. By default `progress` is shown in a
    terminal and in a notebook.

    Raises InputError before any work, RunError if the run fails, and
    OutputError if it cannot write.
    """
    if (callback is None) != (interval is None):
        raise _core.InputError("Give a callback and its interval together.")
    if progress is None:
        progress = "ipykernel" in sys.modules or sys.stderr.isatty()
    with opened(case, overrides) as given:
        if resume and not given.is_kept:
            raise _core.InputError("There is nothing to resume; give the dict "
                                   "an output.file, here and the first time.")
        running = Run(given)

        def work() -> _core.Summary:
            study = given.study()
            if callback is not None and interval is not None:
                study.observe(interval, watched, running.watch(callback))
            return study.run(resume, overwrite, nests, running.control,
                             running.hear)

        summary = running.follow(work, progress)
        if any(grid.has_sections for grid in (summary, *summary.nests)):
            logging.getLogger("undular").warning(_core.caveat)
        return result_of(summary, given.is_kept)
