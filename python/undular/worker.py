"""The one thread that calls the library. Kokkos must be used by the thread
that started it, netCDF-C by one at a time, and the caller's thread stays free
to hear Ctrl-C."""

import atexit
import ctypes
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from . import _core

T = TypeVar("T")
Question = tuple[Callable[[], bool], "Future[bool]"]


def quieten_hdf5() -> None:
    """netCDF-C turns off HDF5's printing of harmless errors only on the first
    thread that uses it, and Debian's netCDF4 module shares it with Undular."""
    library = ctypes.CDLL(_core.__file__)
    if hasattr(library, "H5Eset_auto2"):
        library.H5Eset_auto2(ctypes.c_int64(0), None, None)


class Worker:
    def __init__(self) -> None:
        self.process = os.getpid()
        self.tasks: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()
        atexit.register(self.end)

    def serve(self) -> None:
        _core.start()
        quieten_hdf5()
        while task := self.tasks.get():
            task()
            del task
        _core.finish()

    def end(self) -> None:
        self.tasks.put(None)
        self.thread.join()


_worker: Worker | None = None
_turn = threading.Lock()
_caller = threading.local()


def submit(task: Callable[[], None]) -> None:
    global _worker
    _worker = _worker or Worker()
    if _worker.process != os.getpid():
        raise _core.Error(
            "This process was forked from one that had run a case, and has "
            "lost its threads; use multiprocessing.get_context('spawn').")
    _worker.tasks.put(task)


class Turn:
    """Within it, no other thread of the process runs or reads a case."""

    def __enter__(self) -> None:
        if getattr(_caller, "has_turn", False):
            raise _core.Error("A callback cannot run, check or draw a case; "
                              "do that once the run has returned.")
        quieten_hdf5()
        _turn.acquire()
        _caller.has_turn = True

    def __exit__(self, *_: object) -> None:
        _caller.has_turn = False
        _turn.release()


class Job(Generic[T]):
    """Work for that thread, which can put questions to the caller's."""

    def __init__(self) -> None:
        self.questions: SimpleQueue[Question | None] = SimpleQueue()
        self.outcome: Future[T] = Future()
        self.is_given_up = False

    def ask(self, question: Callable[[], bool]) -> bool:
        """The answer, or False once the caller has given up."""
        answer: Future[bool] = Future()
        answered = threading.Event()
        answer.add_done_callback(lambda _: answered.set())
        self.questions.put((question, answer))
        while not self.is_given_up:
            if answered.wait(0.02):
                return answer.result()
        return False

    def start(self, work: Callable[[], T]) -> None:
        def task() -> None:
            try:
                self.outcome.set_result(work())
            except Exception as error:
                # Its frames hold the library's objects, which must end here.
                self.outcome.set_exception(error.with_traceback(None))
            self.questions.put(None)
        submit(task)

    def wait(self, meanwhile: Callable[[], None] = lambda: None) -> T:
        while not self.outcome.done():
            try:
                if asked := self.questions.get(timeout=0.1):
                    asked[1].set_result(asked[0]())
            except Empty:
                pass
            meanwhile()
        return self.outcome.result()

    def give_up(self, waits: bool) -> None:
        self.is_given_up = True
        if waits:
            self.outcome.exception()
