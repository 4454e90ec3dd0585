"""What the book's recordings cost to build and to load, and how fast they play in Chromium."""

import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

from playwright.sync_api import sync_playwright

from . import site
from .bench_explorers import STOPWATCH, drag_rate
from .lab import OFFLINE, NoChromium, find_chromium
from .report import table
from .site.book import notebooks
from .site.recording import library

SCREEN: Any = {"width": 1920, "height": 1080}
# Milliseconds until the page has loaded, and from a jump to the explorer to the frame after its
# first picture. One that is near the top begins to load with the page, so its clock starts then.
ARRIVAL = """async (holder) => {
    const loaded = performance.getEntriesByType("navigation")[0].loadEventStart;
    holder.closest("details")?.setAttribute("open", "");
    const began = holder.getBoundingClientRect().top < 2 * innerHeight ? loaded : performance.now();
    holder.scrollIntoView({ behavior: "instant" });
    for (let frames = 0; frames < 3600 && !holder.querySelector(".npa-picture")?.complete; frames++)
        await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return [loaded, performance.now() - began];
}"""


def build_seconds(folder: Path) -> str:
    began = time.perf_counter()
    site.build(folder)
    return f"{time.perf_counter() - began:.0f}"


def arrival(browser: Any, path: Path, number: int) -> list[str]:
    page = browser.new_page(viewport=SCREEN)
    loaded: list[str] = []
    page.on("request", lambda request: loaded.append(request.url))
    page.goto(path.as_uri())
    holder = page.locator(".npa-recorded").nth(number)
    milliseconds = holder.evaluate(ARRIVAL)
    page.wait_for_timeout(1000)
    files = {Path(url2pathname(urlparse(url).path)) for url in loaded if "/recordings/" in url}
    megabytes = sum(file.stat().st_size for file in files) / 1e6
    call = holder.get_attribute("data-call")
    page.context.close()
    return [path.stem, f"`{call}`", *(f"{it:.0f}" for it in milliseconds), f"{megabytes:.2f}"]


def drag(browser: Any, path: Path, *, is_full: bool) -> list[str]:
    page = browser.new_page(viewport=SCREEN)
    page.goto(path.as_uri() + ("#/1" if "slides" in path.name else ""))
    explorer = page.locator(".npa-explorer")
    if is_full:
        explorer.get_by_role("button", name="full screen").click()
    explorer.evaluate(STOPWATCH)
    page.wait_for_timeout(1500)
    width = explorer.locator(".npa-picture").bounding_box()["width"]
    rate = drag_rate(explorer, speed=30)  # slower, and not every frame would meet a new start
    page.context.close()
    return [path.name + (", full screen" if is_full else ""), f"{width:.0f}", f"{rate:.0f}"]


def main() -> None:
    if not find_spec("myst_nb"):
        print(
            "\nThe site was not timed. Run `python start.py site` once, which installs its tools."
        )
        return
    with tempfile.TemporaryDirectory() as work, sync_playwright() as playwright:
        pages = Path(work, "site")
        library.CACHE = Path(work, "cache")
        times = [build_seconds(pages), build_seconds(pages)]
        size = sum(file.stat().st_size for file in (pages / site.RECORDINGS).iterdir())
        header = ["first build, s", "next build, s", "all recordings, MB"]
        table("The build", header, [[*times, f"{size / 1e6:.1f}"]])
        try:
            chromium = find_chromium(playwright)
        except NoChromium as error:
            print(f"\nThe recordings were not played. {error}")
            return
        play(playwright.chromium.launch(executable_path=chromium, args=OFFLINE), pages)


def play(browser: Any, pages: Path) -> None:
    chapters = [pages / "index.html", *(pages / f"{path.stem}.html" for path in notebooks())]
    holders = [
        (path, number)
        for path in chapters
        for number in range(path.read_text(encoding="utf-8").count('class="npa-recorded"'))
    ]
    header = ["page", "explorer", "page, ms", "first picture, ms", "loaded, MB"]
    table("Arriving at an explorer", header, (arrival(browser, *it) for it in holders))
    drags = [("index.html", False), ("index.html", True), ("00_start_here.slides.html", False)]
    rows = (drag(browser, pages / name, is_full=is_full) for name, is_full in drags)
    table("A drag", ["page", "picture's width, px", "pictures / s"], rows)
