"""Record what has not been recorded yet, and put each explorer's reels and index into the site."""

import hashlib
import json
import os
import shutil
import signal
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import product
from math import prod
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from npa_classroom.explorers.frame import Explorer
from npa_classroom.explorers.series import Batch, Values, kind_of

from .cells import index_name, name_in, opened
from .recorder import record, write_script
from .sources import code_digest

CACHE = Path(__file__).resolve().parents[3] / "build/recordings"
MOST_PROCESSES = 8  # each takes up to 400 MB
NOT_WHOLE = "Its `worth_recording` must give every combination of the values that it uses."
NO_OPENING = "Its `worth_recording` must include the values with which it opens."


class Job(NamedTuple):
    call: str  # that opens the explorer
    batch: Batch
    folder: Path  # in the cache; it exists once the job is done


def add_recordings(calls: Iterable[str], folder: Path) -> None:
    """Each call gets an index of its own. Calls that ask for the same job share its reels."""
    explorers = {call: opened(call) for call in calls}
    jobs = {call: _jobs_for(call, explorer) for call, explorer in explorers.items()}
    distinct = {job.folder: job for some in jobs.values() for job in some}
    _run([job for job in distinct.values() if not job.folder.exists()])
    folder.mkdir()
    for call, explorer in explorers.items():
        write_script(folder / f"{index_name(call)}.js", _index(explorer, jobs[call]))
    for reel in (reel for done in distinct for reel in done.glob("*.js")):
        shutil.copy(reel, folder)
    for name in set(map(name_in, explorers)):
        for outdated in set((CACHE / name).glob("[!.]*")) - set(distinct):
            shutil.rmtree(outdated)


def _jobs_for(call: str, explorer: Explorer) -> list[Job]:
    try:
        batches = explorer.worth_recording()
        _require_whole(explorer, batches)
    except ValueError as error:
        raise ValueError(f"cr.{call} cannot be recorded. {error}") from error
    source = f"{name_in(call)}()" if explorer.only_controls_were_set else call
    code = code_digest()
    keys = [hashlib.sha256(f"{code}{source}{it}".encode()).hexdigest()[:12] for it in batches]
    folders = [CACHE / name_in(call) / key for key in keys]
    return [Job(source, batch, folder) for batch, folder in zip(batches, folders, strict=True)]


def _require_whole(explorer: Explorer, batches: list[Batch]) -> None:
    """Raise unless every control works in every state, and the opening is one of those."""
    states = [state for batch in batches for state in _states(batch)]
    for example in {state.get("example") for state in states}:
        own = [state for state in states if state.get("example") == example]
        choices = _choices(own)
        distinct = {tuple(state[name] for name in choices) for state in own}
        if len(distinct) < prod(map(len, choices.values())):
            raise ValueError(NOT_WHOLE)
    opening = explorer.values().items()
    if not any(all(state.get(name, it) == it for name, it in opening) for state in states):
        raise ValueError(NO_OPENING)


def _states(batch: Batch) -> list[Values]:
    return [{**series.setting, **state} for series in batch for state in series.states]


def _choices(states: list[Values]) -> dict[str, list[Any]]:
    """The values of each control that has more than one."""
    values = {name: list(dict.fromkeys(state[name] for state in states)) for name in states[0]}
    return {name: some for name, some in values.items() if len(some) > 1}


def _run(jobs: list[Job]) -> None:
    if not jobs:
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has a process of its own
    began = time.monotonic()
    count = min(len(jobs), os.cpu_count() or 1, MOST_PROCESSES)
    print(f"Recording the explorers in {len(jobs)} parts, which are kept in {CACHE}.", flush=True)
    # Ctrl-C ends a worker at once, and with no traceback.
    quiet = (signal.SIGINT, signal.SIG_DFL)
    pool = ProcessPoolExecutor(count, get_context("spawn"), signal.signal, quiet)
    try:
        waiting = {pool.submit(_do, job): job for job in jobs}
        for done, future in enumerate(as_completed(waiting), start=1):
            future.result()
            seconds = time.monotonic() - began
            name = name_in(waiting[future].call)
            print(f"{done:3} of {len(jobs)}, after {seconds:3.0f} s: {name}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)


def _do(job: Job) -> None:
    """The folder gets its name last, so that a job which is cut short does not count."""
    job.folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=job.folder.parent) as work:
        draft = Path(work, "draft")
        draft.mkdir()
        about = record(opened(job.call), job.batch, draft, job.folder.name)
        (draft / "about.json").write_text(json.dumps(about), encoding="utf-8")
        draft.rename(job.folder)


def _index(explorer: Explorer, jobs: list[Job]) -> dict[str, Any]:
    controls = explorer.controls
    by_example: dict[Any, list[Job]] = {}
    for job in jobs:
        by_example.setdefault(_states(job.batch)[0].get("example"), []).append(job)
    return {
        "parts": [_part(example, some) for example, some in by_example.items()],
        "opening": {name: it for name, it in explorer.values().items() if kind_of(controls[name])},
        "step": explorer.played and explorer.played.value,
        "subject": explorer.subject,
        "dark": explorer.picture.dark,
        "draggable": explorer.draggable,
        "pace": explorer.pace,
        "keepsStep": explorer.keeps_step,
    }


def _part(example: str | None, jobs: list[Job]) -> dict[str, Any]:
    """One example: its choices, and for each combination in turn a reel and a place in that."""
    choices = _choices([state for job in jobs for state in _states(job.batch)])
    reels = {f"{job.folder.name}-{k}": it for job in jobs for k, it in enumerate(job.batch)}
    places = {}
    for number, series in enumerate(reels.values()):
        for place, state in enumerate(_states([series])):
            places[tuple(state[name] for name in choices)] = number, place
    abouts = [json.loads((job.folder / "about.json").read_text(encoding="utf-8")) for job in jobs]
    return {
        "example": example,
        "choices": list(choices.items()),
        "reels": list(reels),
        "places": [places[it] for it in product(*choices.values())],
        "isPlayed": all(series.is_played for series in reels.values()),
        "layout": abouts[0]["layout"],
        "longest": max((about["longest"] for about in abouts), key=len),
    }
