"""The best of several runs."""

import time
from typing import Any


def best_time(work: Any, repeats: int) -> Any:
    time.sleep(0.3)  # lets the BLAS threads of the previous contestant go to sleep
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - start)
    return min(times), outcome


def best_times(contestants: Any, rounds: int, repeats: int) -> Any:
    """The best time of each. They take turns, so that a slow spell does not fall on one."""
    turns = [[best_time(work, repeats) for work in contestants] for _ in range(rounds)]
    return [min(timings, key=lambda timing: timing[0]) for timings in zip(*turns, strict=True)]
