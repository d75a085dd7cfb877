"""Workers behave alike whether they are forked or started afresh, on Linux or not."""

import ctypes
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from mixcrush.workers.fork_server import import_once, start_process
from mixcrush.workers.worker import Worker, wait_for_news
from tests.support import environment, wait_until

#: A program that owns its process, as the command line does.
OWNER = """
from mixcrush.workers.starting import own_process
own_process()
import ctypes, os, sys, threading, time
import numpy.random
from mixcrush.workers.worker import Worker
sys.only_in_parent = True
def is_fork():
    import sys
    return hasattr(sys, "only_in_parent")
"""


@pytest.fixture(autouse=True)
def started_as_for_users(monkeypatch):
    monkeypatch.setattr("mixcrush.workers.worker.start_process", start_process)


def start(program, portable="0"):
    return subprocess.Popen(
        [sys.executable, "-c", OWNER + program],
        env=environment(MIXCRUSH_PORTABLE_OS=portable),
        stdout=subprocess.PIPE,
        text=True,
    )


def printed(program):
    return start(program).communicate()[0].splitlines()


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_an_error_quotes_only_its_own_call():
    def talk():
        os.write(2, b"warning " * 40)
        ctypes.CDLL(None).puts(b"buffered by C")
        print("buffered by Python")

    def die():
        os.write(2, b"the cause")
        ctypes.CDLL(None).exit(3)

    with Worker() as worker:
        assert worker.call(talk).error is None
        error = worker.call(die).error
    assert error == "the worker exited with status 3; its last output: the cause"


def test_a_host_program_is_never_forked(monkeypatch):
    monkeypatch.setattr(sys, "only_in_parent", True, raising=False)
    with Worker() as worker:
        assert worker.call(lambda: hasattr(sys, "only_in_parent")).value is False


def test_a_host_s_workers_see_its_present_folder_variables_and_path(monkeypatch, tmp_path):
    def seen():
        import late_module

        return os.getppid(), os.getcwd(), os.environ["LATE"], late_module.NAME  # noqa: PTH109

    import_once("numpy.random")
    with Worker() as early:
        server = early.call(os.getppid).value
        with Worker() as second:
            assert second.call(os.getppid).value == server != os.getpid()
            assert second.call(sys.exit, 7).error == "the worker exited with status 7"
        (tmp_path / "late_module.py").write_text("NAME = 'found'")
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("LATE", "set")
        monkeypatch.syspath_prepend(tmp_path)
        with Worker() as late:
            parent, *rest = late.call(seen).value
        assert (parent != server, rest) == (True, [str(tmp_path), "set", "found"])
        assert early.call(os.getppid).value == server
    assert not psutil.pid_exists(server)
    os.kill(parent, signal.SIGKILL)
    with Worker() as worker:
        assert worker.call(lambda: 1).value == 1


@pytest.mark.parametrize("ending", ["pass", "os._exit(0)"])
def test_a_host_leaves_no_process_behind(ending):
    program = (
        "import os; from mixcrush.workers import fork_server, worker; "
        "fork_server.import_once('json'); left = worker.Worker(); "
        f"print(*left.call(lambda: (os.getpid(), os.getppid())).value, flush=True); {ending}"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment())
    for pid in map(int, printed.split()):
        wait_until(lambda pid=pid: not psutil.pid_exists(pid) or is_gone(psutil.Process(pid)), 30)


def test_only_a_lone_thread_of_the_owner_forks():
    program = """
def nested():
    import sys
    from mixcrush.workers.worker import Worker
    sys.only_in_parent = True
    with Worker() as inner:
        return inner.call(is_fork).value
with Worker() as worker:
    print(worker.call(is_fork).value, worker.call(nested).value)
with Worker({"MIXCRUSH_SIMD": "portable"}) as worker:
    print(worker.call(is_fork).value)
threading.Thread(target=time.sleep, args=[60], daemon=True).start()
with Worker() as worker:
    print(worker.call(is_fork).value)
"""
    assert printed(program) == ["True False", "False", "False"]


def test_a_fork_shares_no_file_and_no_random_state():
    program = """
import random
reading, writing = os.pipe()
def draw():
    import numpy, random
    return [numpy.random.random(), random.random()]
with Worker() as first, Worker() as second:
    print(len({*first.call(draw).value, *second.call(draw).value}))
    os.close(writing)
    os.set_blocking(reading, False)
    print(os.read(reading, 1))
    print(first.call(lambda: ctypes.string_at(0)).error)
    print(first.call(sys.exit, 7).error)
    print(first.call(is_fork).value)
"""
    assert printed(program) == [
        "4",
        "b''",
        "the worker crashed (Segmentation fault)",
        "the worker exited with status 7",
        "True",
    ]


@pytest.mark.parametrize("portable", ["0", "1"])
def test_a_killed_parent_takes_a_stuck_worker_and_its_children_with_it(portable):
    # PyDLL keeps the interpreter's lock, so no Python thread of the worker can notice.
    program = """
with Worker() as worker:
    print(worker.call(is_fork).value, flush=True)
    worker.call(lambda: ctypes.PyDLL(None).system(b"exec sleep 600"))
"""
    parent = start(program, portable)
    assert parent.stdout.readline().strip() == str(portable == "0")
    descendants = psutil.Process(parent.pid).children
    wait_until(lambda: len(descendants(recursive=True)) == 2)
    family = descendants(recursive=True)
    parent.kill()
    parent.communicate()
    wait_until(lambda: all(map(is_gone, family)), seconds=30)


def test_a_suspended_job_does_not_count_as_a_stall():
    with Worker() as worker:
        pid = worker.call(os.getpid).value
        os.kill(pid, signal.SIGSTOP)
        worker.submit(os.getpid, source_patience=2)
        time.sleep(2.5)  # as if this process were suspended too
        assert worker.poll() is None
        os.kill(pid, signal.SIGCONT)
        while not (reply := worker.poll()):
            wait_for_news([worker])
        assert reply.value == pid
