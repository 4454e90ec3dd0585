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
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from npa_classroom.explorers.frame import Explorer
from npa_classroom.explorers.series import Batch, Series

from .cells import index_name, name_in, opened
from .recorder import FOLD, choice_in, record, write_script
from .sources import code_digest

CACHE = Path(__file__).resolve().parents[3] / "build/recordings"
MOST_PROCESSES = 8  # each takes up to 400 MB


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
    except ValueError as error:
        raise ValueError(f"cr.{call} cannot be recorded. {error}") from error
    opening = explorer.values()
    planned = [{**it.setting, **state} for batch in batches for it in batch for state in it.states]
    is_played = explorer.played is not None
    if not any(state.items() <= opening.items() for state in planned):
        batches.append([Series(opening, [{}], is_played)])
    source = f"{name_in(call)}()" if explorer.only_controls_were_set else call
    code = code_digest()
    keys = [hashlib.sha256(f"{code}{source}{it}".encode()).hexdigest()[:12] for it in batches]
    folders = [CACHE / name_in(call) / key for key in keys]
    return [Job(source, batch, folder) for batch, folder in zip(batches, folders, strict=True)]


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
        entries = record(opened(job.call), job.batch, draft, job.folder.name)
        (draft / "entries.json").write_text(json.dumps(entries), encoding="utf-8")
        draft.rename(job.folder)


def _index(explorer: Explorer, jobs: list[Job]) -> dict[str, Any]:
    states = []
    for job in jobs:
        states += json.loads((job.folder / "entries.json").read_text(encoding="utf-8"))
    layouts: dict[str, int] = {}
    for state in states:
        state["layout"] = layouts.setdefault(json.dumps(state["layout"]), len(layouts))
    return {
        "opening": choice_in(explorer),
        "isUnfolded": explorer.values().get(FOLD, False),
        "step": explorer.played and explorer.played.value,
        "layouts": [json.loads(layout) for layout in layouts],
        "states": states,
        "dark": explorer.picture.dark,
        "draggable": explorer.draggable,
        "pace": explorer.pace,
        "keepsStep": explorer.keeps_step,
    }
