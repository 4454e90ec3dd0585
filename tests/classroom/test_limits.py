"""A mark depends on the answer alone: not on the machine, a pause or an earlier answer."""

import itertools
import os
import subprocess
import sys
import time

import numpy as np
import pytest

import npa_classroom as cr
import npa_core as nc
from npa_classroom import deadline, runs
from npa_classroom.exercises import attempt, checking


def work_for(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass
    return 1


@pytest.fixture
def mark(monkeypatch):
    """The feedback on a function that is called three times, with a second for all three."""
    monkeypatch.setattr(attempt, "PATIENCE", 1.0)

    def thrice(function):
        for _ in range(3):
            cr.call(function)

    return lambda function: checking.feedback_on(thrice, function)


def test_an_answer_runs_untraced():
    with deadline.Allowance(1) as allowance:
        assert allowance.call(lambda: (sys.gettrace(), sys._getframe().f_trace)) == (None, None)


def test_the_time_is_shared_by_an_answers_calls_and_the_checkers_own_is_free(monkeypatch):
    monkeypatch.setattr(attempt, "PATIENCE", 0.5)

    def slow(seconds):
        work_for(0.8)
        for _ in range(3):
            cr.call(seconds)

    assert checking.feedback_on(slow, lambda: work_for(0.05))
    assert "never end" in checking.feedback_on(slow, lambda: work_for(0.4)).message


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="It needs to choose a core.")
@pytest.mark.thorough
def test_a_right_answer_passes_on_a_core_that_it_shares_with_five_others(mark):
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    busy = "import time\nwhile time.process_time() < 10: pass"
    others = [subprocess.Popen([sys.executable, "-c", busy]) for _ in range(5)]
    try:
        assert mark(lambda: work_for(0.15))
    finally:
        os.sched_setaffinity(0, cores)
        for other in others:
            other.kill()
            other.wait()


@pytest.mark.thorough
def test_a_pause_is_not_held_against_an_answer(mark):
    debugger = {"__name__": "pydevd", "time": time}
    exec("def pause(): return [time.sleep(0.01) for _ in range(50)]", debugger)
    assert mark(debugger["pause"])
    assert "never end" in mark(lambda: [time.sleep(0.01) for _ in range(500)]).message
    waits = iter([2, 0, 0])
    assert mark(lambda: time.sleep(next(waits)) or 1)


def test_a_slow_import_is_not_held_against_an_answer(mark, monkeypatch):
    numbers = itertools.count()

    def loading():
        end = time.thread_time() + 0.5
        while time.thread_time() < end:
            monkeypatch.setitem(sys.modules, f"part{next(numbers)}", sys)
            work_for(0.002)
        return 1

    assert mark(loading)


def test_a_hoarder_is_stopped_and_a_later_answer_has_all_its_room(mark, monkeypatch):
    monkeypatch.setattr(attempt, "PATIENCE", 60)
    monkeypatch.setattr(runs, "PATIENCE", 60)
    kept = []

    def hoarding(*_):
        for _ in range(1000):
            kept.append(np.ones(125_000))
            work_for(0.0002)

    def roomy():
        held = np.ones(100 * 125_000)
        return work_for(0.05) * held[0]

    assert "memory" in mark(hoarding).message and len(kept) < 600
    assert mark(roomy)
    kept.clear()
    run = runs.run_method(runs.as_methods(hoarding)[0], *nc.gallery.tug_of_war(), (3, 3.5))
    assert "memory" in run.message and len(kept) < 600


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="Binder's limit is what matters.")
def test_what_a_loop_has_hoarded_is_given_back(mark, monkeypatch):
    monkeypatch.setattr(attempt, "PATIENCE", 60)

    def hoarding():
        kept = []
        for _ in range(10**6):
            kept.append(np.ones(100))

    before = deadline.memory_in_use()
    assert all("memory" in mark(hoarding).message for _ in range(3))
    assert deadline.memory_in_use() - before < deadline.ROOM / 2


@pytest.mark.parametrize("module", ["npa_classroom.a", "npa_core.a", "npa_files.a", "__main__"])
def test_our_own_code_may_tidy_up_after_an_interrupt(module):
    space = {"__name__": module, "work_for": work_for, "tidied": []}
    exec("def f():\n try: work_for(60)\n finally:\n  tidied.append(1)", space)
    with pytest.raises(deadline.OutOfTime), deadline.Allowance(0.01) as allowance:
        allowance.call(space["f"])
    assert bool(space["tidied"]) == (module != "__main__")


def test_no_interrupt_arrives_after_its_call(monkeypatch):
    monkeypatch.setattr(deadline, "SPELL", 0)
    monkeypatch.setattr(deadline, "GLANCE", 1e-4)
    for _ in range(10):
        with pytest.raises(deadline.OutOfTime), deadline.Allowance(1e-3) as allowance:
            for _ in range(10**7):
                allowance.call(abs, 1)
        assert work_for(0.005) and sys.gettrace() is None
