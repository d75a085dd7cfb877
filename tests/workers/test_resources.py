import os

import numpy as np
import pytest

from mixcrush.workers import resources


def test_a_containers_limits_are_respected(tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text("2000000000\n")
    (tmp_path / "cpu.max").write_text("50000 100000\n")
    monkeypatch.setattr(resources, "CGROUP", tmp_path)
    monkeypatch.setenv("MIXCRUSH_PORTABLE_OS", "0")
    assert resources.usable_bytes() < 2e9
    assert resources.usable_cores() == 1


def test_the_portable_form_needs_nothing_of_linux(monkeypatch):
    monkeypatch.setenv("MIXCRUSH_PORTABLE_OS", "1")
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(resources, "Path", None)
    assert resources.usable_cores() == os.cpu_count()
    assert resources.usable_bytes() > 1e8


@pytest.mark.parametrize("portable", ["0", "1"])
def test_touched_memory_is_counted(monkeypatch, portable):
    monkeypatch.setenv("MIXCRUSH_PORTABLE_OS", portable)
    before = resources.private_bytes(os.getpid())
    ballast = np.ones(10**8, np.uint8)
    assert resources.private_bytes(os.getpid()) - before == pytest.approx(ballast.nbytes, rel=0.1)
