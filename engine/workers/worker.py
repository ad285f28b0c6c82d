"""The parent's side: start a worker, give it work, and end it if it does not keep to its limits.

A worker is a fresh interpreter on every system. It is not made by `multiprocessing`, which would run the parent's
`__main__` again: under Streamlit, that is a page.
"""

from __future__ import annotations

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import cloudpickle
import psutil

from engine.budget import REPORT_EVERY, WORKING, Progress, Task, cancelled, out_of_time
from engine.errors import InternalError, LabError, OutOfMemory
from engine.workers import pipe
from engine.workers.pipe import Kind

T = TypeVar("T")
MEMORY = 1_500_000_000
GRACE = 0.5
_START_SECONDS = 60
_BELOW, _LOWEST = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5), getattr(psutil, "IDLE_PRIORITY_CLASS", 19)
_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from engine.workers.inside import serve; serve(sys.argv[1].split())"
# A worker is one core's work, and each thread of a numerical library would reserve memory.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Worker:
    """A process that does one call at a time. It starts at once, imports `modules`, and dies with this one.

    A `polite` worker has a lower priority than this process, which may have others to answer.
    """

    def __init__(self, modules: Sequence[str] = (), *, polite: bool = False) -> None:
        self.alive = True
        self.task = WORKING
        self._inbox: SimpleQueue[tuple[Kind, bytes]] = SimpleQueue()
        self._started, self._ready = threading.Event(), threading.Event()
        self._child: subprocess.Popen[bytes] | None = None
        self._process: psutil.Process | None = None
        threading.Thread(target=self._keep, args=(modules, polite), daemon=True, name="worker").start()

    @property
    def ready(self) -> bool:
        return self._ready.is_set()

    @property
    def memory(self) -> int:
        """Resident bytes."""
        with suppress(psutil.Error):
            return int(self._process.memory_info().rss) if self._process else 0
        return 0

    @property
    def cpu_seconds(self) -> float:
        with suppress(psutil.Error):
            return float(sum(self._process.cpu_times()[:2])) if self._process else 0.0
        return 0.0

    def give_way(self) -> None:
        """From now on, use only the processor time that others leave. Systems let nobody take this back."""
        with suppress(psutil.Error):
            if self._process:
                self._process.nice(_LOWEST)

    def kill(self) -> None:
        self.alive = False
        self._started.wait()
        # In a virtual environment on Windows, the child is only a launcher for the process that works.
        for process in (self._process, self._child):
            with suppress(psutil.Error, OSError):
                if process:
                    process.kill()

    def call(
        self,
        work: Callable[[], T],
        seconds: float | None,
        *,
        memory: int = MEMORY,
        grace: float = GRACE,
        task: Task = WORKING,
        on_progress: Callable[[Progress], object] = bool,
        on_message: Callable[[Any], object] = bool,
        on_question: Callable[[Any], object] = bool,
        should_stop: Callable[[], bool] = bool,
    ) -> T:
        """What `work` returns or raises in the worker, under a `Budget` of `seconds`. cloudpickle carries both ways.

        Work that has not ended `grace` seconds after its time is up, or after `should_stop()`, is killed with its
        worker, and so is work that holds more than `memory` bytes. That raises `OutOfTime`, `Cancelled` or
        `OutOfMemory`, after `on_message` has had all that was sent. `task` names the work until its first tick. The
        callbacks run in this thread; `on_progress` and `should_stop` run 20 times a second, whatever the work does.
        """
        order = pickle.dumps((seconds, cloudpickle.dumps(work)))
        self._await_start(task, should_stop)
        self.task = task
        share: float | None = None
        verdict: LabError | None = None
        outcome, stopping = None, False
        try:
            self._write(Kind.WORK, order)
            started = checked = time.monotonic()
            deadline = math.inf if seconds is None else started + max(seconds, 0) + grace
            while True:
                try:
                    kind, body = self._inbox.get(timeout=REPORT_EVERY)
                except Empty:
                    pass
                else:
                    if kind in (Kind.RESULT, Kind.FAILURE):
                        outcome = kind
                        break
                    if kind is Kind.CLOSED:
                        raise verdict or _died(self.task)
                    if kind is Kind.PROGRESS:
                        self.task, share = pickle.loads(body)
                    elif kind is Kind.MESSAGE:
                        on_message(pickle.loads(body))
                    else:
                        self._write(Kind.ANSWER, cloudpickle.dumps(on_question(pickle.loads(body))))
                now = time.monotonic()
                if verdict or now - checked < REPORT_EVERY:
                    continue
                checked = now
                on_progress(Progress(self.task.doing, now - started, share))
                if not stopping and should_stop():
                    stopping, deadline = True, min(deadline, now + grace)
                    self._write(Kind.STOP)
                if now > deadline:
                    verdict = cancelled(self.task) if stopping else out_of_time(self.task, seconds or 0, None)
                elif self.memory > memory:
                    doing, advice = self.task
                    verdict = OutOfMemory(f"The limit of {memory // 10**6:,} MB ran out while {doing}. {advice}")
                if verdict:
                    self.kill()
        finally:
            if outcome is None:
                self.kill()
        found: T = pickle.loads(body)
        if outcome is Kind.FAILURE:
            assert isinstance(found, Exception)
            raise found
        return found

    def _await_start(self, task: Task, should_stop: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not self._ready.wait(REPORT_EVERY):
            if should_stop():
                raise cancelled(task)
            if not self.alive or time.monotonic() > deadline:
                self.kill()
                raise InternalError("no worker process", "A worker process did not start.")

    def _write(self, kind: Kind, body: bytes = b"") -> None:
        # If the worker has gone, `_keep` reports it.
        with suppress(OSError, ValueError):
            if self._child and self._child.stdin:
                pipe.write(self._child.stdin, kind, body)

    def _keep(self, modules: Sequence[str], polite: bool) -> None:
        """Linux ends a worker with the thread that started it, so this one lasts as long as the worker does."""
        command = [sys.executable, "-c", _BOOT, " ".join(modules), *map(os.path.abspath, sys.path)]
        try:
            environment = _ONE_THREAD | dict(os.environ)
            self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
            self._started.set()
            if polite:
                with suppress(psutil.Error):
                    psutil.Process(self._child.pid).nice(_BELOW)
            with suppress(OSError, psutil.Error), self._child as child:
                assert child.stdout
                while (news := pipe.read(child.stdout))[0] is not Kind.CLOSED:
                    if news[0] is Kind.READY:
                        self._process = psutil.Process(pickle.loads(news[1]))
                        self._ready.set()
                    else:
                        self._inbox.put(news)
                    del news
        finally:
            self.alive = False
            self._started.set()
            self._inbox.put((Kind.CLOSED, b""))


def _died(task: Task) -> LabError:
    cause = f"The worker process ended unexpectedly while {task.doing}, most likely for lack of memory."
    return OutOfMemory(f"{cause} {task.advice}")
