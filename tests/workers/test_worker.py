"""Limits hold for work that never ticks, and a worker never outlives its parent."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from engine.budget import Task, tick
from engine.errors import Cancelled, InputError, InternalError, OutOfMemory, OutOfTime
from engine.workers.inside import ask, send
from engine.workers.worker import Worker


def run_apart(work, seconds, **options):
    worker = Worker()
    try:
        return worker.call(work, seconds, **options)
    finally:
        worker.kill()


def test_one_worker_returns_asks_raises_and_stops_at_a_tick():
    def refuse():
        print("noise")
        raise InputError("No.", line=3, hint="Try yes.")

    def spin():
        while True:
            tick(Task("spinning", "Stop it."), 0.25)

    worker, seen = Worker(), []
    assert worker.call(lambda: ask(20) + 2, 60, on_question=lambda number: 2 * number) == 42
    assert not worker.call(lambda: {"numpy", "streamlit", "pytest"} & set(sys.modules), 60)
    with pytest.raises(InputError, match=r"^Line 3: No\. Try yes\.$") as refusal:
        worker.call(refuse, 60)
    assert (refusal.value.line, refusal.value.cause) == (3, "No.")
    with pytest.raises(InternalError, match="ZeroDivisionError"):
        worker.call(lambda: 1 / 0, 60)
    with pytest.raises(OutOfMemory):
        worker.call(lambda: bytes(2**60), 60)
    with pytest.raises(OutOfTime, match=r"0\.01 s ran out while spinning\. Stop it"):
        worker.call(spin, 0.01, grace=60)
    with pytest.raises(Cancelled, match="while spinning"):
        worker.call(spin, 60, grace=60, on_progress=seen.append, should_stop=lambda: seen[-1].share == 0.25)
    assert worker.alive
    worker.kill()


@pytest.mark.parametrize("error", [OutOfTime, Cancelled])
def test_work_that_never_ticks_is_killed_and_what_it_sent_is_kept(error):
    def stuck():
        send("so far")
        return 9**9**9

    kept, seconds = [], 0.3 if error is OutOfTime else 60
    with pytest.raises(error):
        run_apart(stuck, seconds, grace=0.1, on_message=kept.append, should_stop=lambda: error is Cancelled and kept)
    assert kept == ["so far"]


def test_work_that_takes_too_much_memory_is_killed():
    def hoard():
        held = b"x" * 80_000_000
        while held:
            pass

    with pytest.raises(OutOfMemory, match="limit of 60 MB"):
        run_apart(hoard, 60, memory=60_000_000)


def test_a_busy_worker_dies_with_a_parent_that_is_killed():
    script = (
        "import os; from engine.workers.inside import send; from engine.workers.worker import Worker\n"
        "Worker().call(lambda: (send(os.getpid()), 9**9**9), 30, on_message=lambda pid: print(pid, flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2], **pipes) as parent:
        assert psutil.Process(int(parent.stdout.readline())).ppid() == parent.pid
        parent.kill()
        # The worker shares its parent's standard error, which therefore closes only when both have gone.
        assert parent.communicate(timeout=20 if sys.platform == "linux" else 60)[1] == b""
