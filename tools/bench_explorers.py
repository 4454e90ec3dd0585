"""How fast the explorers answer, timed inside Chromium on a real JupyterLab."""

import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from .lab import NoChromium, place_in, running_lab
from .report import table

SCREENS = [(1280, 720), (1920, 1080)]
ROUND_TRIPS = [0.0, 0.15]  # seconds
# An explorer, and the label of one of its sliders.
SLIDERS = [
    ("explore()", "start x₁"),
    ("explore(methods=['NPA', 'HM'])", "δ₁"),
    ("explore(methods=['NPA', 'HM'])", "size"),
    ("explore(basins='NPA')", "δ₁"),
    ("explore(basins='NPA')", "size"),
    ("explore('Relay of six')", "start x₃"),
    ("RatioExplorer()", "x₂ / x₁"),
    ("ShiftExplorer()", "s"),
    ("VanishingExplorer()", "b₁"),
    ("StepExplorer()", "k"),
    ("StepExplorer()", "δ₁"),
    ("RateExplorer()", "n"),
    ("HomotopyExplorer()", "t"),
    ("SourceExplorer()", "across"),
]
# A picture counts from the first animation frame after it has loaded.
STOPWATCH = """box => {
    const log = (window.log = { inputs: [], pictures: [] });
    for (const type of ["pointerdown", "keydown"])
        window.addEventListener(type, (event) => log.inputs.push(event.timeStamp), true);
    const loaded = ({ target }) => target.matches(".npa-picture")
        && requestAnimationFrame(() => log.pictures.push(performance.now()));
    box.addEventListener("load", loaded, true);
}"""
TO_THE_FAR_END = """({ ariaValueMin: min, ariaValueNow: now, ariaValueMax: max }) =>
    now - min > max - now ? "ArrowLeft" : "ArrowRight" """
CLEAR = "log.inputs.length = log.pictures.length = 0"
# The new picture may be a change of the backdrop alone, so any layer counts; the last one ends it.
ANY_LAYER = STOPWATCH.replace('".npa-picture"', '"img"')
# Five seconds inside the feasible wedge, where the runs are longest. The moves come with each
# frame, as a mouse's do. Playwright's own would wait for an answer to each, and set the pace.
SPIRAL = """async (picture, [x, y, radius, speed]) => {
    for (let began = performance.now(), t = 0; t < 1; t = (performance.now() - began) / 5000) {
        const clientX = x + radius * (1 - t / 2) * Math.cos(5 * speed * t);
        const clientY = y + radius * (1 - t / 2) * Math.sin(5 * speed * t);
        const move = new PointerEvent("pointermove", { clientX, clientY, isPrimary: true });
        picture.dispatchEvent(move);
        await new Promise(requestAnimationFrame);
    }
}"""


def opened(
    lab: Any, code: str, screen: tuple[int, int], stopwatch: str, round_trip: float | None = None
) -> Any:
    page = lab.run(f"cr.{code}", screen=screen, round_trip=round_trip)
    explorer = page.locator(".npa-explorer")
    explorer.locator(".npa-picture").scroll_into_view_if_needed()
    time.sleep(2)  # JupyterLab is still settling
    explorer.evaluate(stopwatch)
    return explorer


def delay(page: Any, action: Any, *arguments: Any) -> float:
    """Milliseconds from the input to the picture."""
    page.evaluate(CLEAR)
    action(*arguments)
    time.sleep(0.5)  # asleep, this process takes no core from the kernel or the browser
    page.wait_for_function("log.pictures.length")
    return float(page.evaluate("log.pictures.at(-1) - log.inputs[0]"))


def summary(times: Any) -> str:
    return f"{np.median(times):.0f} ({np.max(times):.0f})"


def drag_rate(explorer: Any, speed: float = 6) -> float:
    """Pictures a second, on the opening example. The speed is in radians a second."""
    page, picture = explorer.page, explorer.locator(".npa-picture")
    (x, y), radius = place_in(picture, 0.38, 0.77), 0.1 * picture.bounding_box()["height"]
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(CLEAR)
    picture.evaluate(SPIRAL, [x, y, radius, speed])
    pictures = page.evaluate("log.pictures")
    page.mouse.up()
    return float(1000 * (len(pictures) - 1) / (pictures[-1] - pictures[0]))


def opening_example(lab: Any, screen: tuple[int, int], round_trip: float) -> list[Any]:
    explorer = opened(lab, "explore()", screen, STOPWATCH, round_trip or None)
    page, picture = explorer.page, explorer.locator(".npa-picture")
    starts = np.random.default_rng(0).uniform((0.1, 0.2), (0.5, 0.9), (30, 2))
    clicks = []
    for start in starts:
        page.mouse.move(*place_in(picture, *start))
        time.sleep(0.1)
        clicks.append(delay(page, lambda: (page.mouse.down(), page.mouse.up())))

    rate = drag_rate(explorer)

    time.sleep(1)
    explorer.get_by_role("button", name="play").click()
    page.evaluate(CLEAR)
    time.sleep(4)
    gaps = np.diff(page.evaluate("log.pictures"))
    return [
        "{} × {}".format(*screen),
        f"{1000 * round_trip:.0f}",
        summary(clicks),
        f"{rate:.0f}",
        summary(gaps),
    ]


def slider_steps(lab: Any) -> Iterator[list[str]]:
    for code, label in SLIDERS:
        explorer = opened(lab, code, SCREENS[1], ANY_LAYER)
        sliders = explorer.locator(".widget-slider").filter(
            has=explorer.page.get_by_text(label, exact=True)
        )
        handle = sliders.last.locator(".noUi-handle")
        handle.focus()
        key = handle.evaluate(TO_THE_FAR_END)
        times = [delay(explorer.page, explorer.page.keyboard.press, key) for _ in range(10)]
        yield [f"`{code}`", label, summary(times)]


def basin_map(lab: Any, method: str, round_trip: float) -> list[str]:
    explorer = opened(lab, "explore(methods=['NPA', 'HM'])", SCREENS[1], ANY_LAYER, round_trip)
    menu = explorer.locator("select").last
    before = lab.line.received
    began = menu.evaluate(
        """(menu, method) => { menu.value = method;
            menu.dispatchEvent(new Event("change", { bubbles: true }));
            return performance.now() }""",
        method,
    )
    explorer.page.wait_for_function(
        "box => log.pictures.length && !box.textContent.includes('refined')",
        arg=explorer.element_handle(),
        polling=250,
    )
    first, last = np.array(explorer.page.evaluate("log.pictures"))[[0, -1]] - began
    megabytes = (lab.line.received - before) / 1e6
    seconds = [f"{first / 1000:.2f}", f"{last / 1000:.1f}"]
    return [method, f"{1000 * round_trip:.0f}", *seconds, f"{megabytes:.2f}"]


def main() -> None:
    try:
        with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
            table(
                "The opening example: median (and worst)",
                [
                    "screen",
                    "round trip, ms",
                    "click, ms",
                    "drag, pictures / s",
                    "play, ms between pictures",
                ],
                (opening_example(lab, *case) for case in product(SCREENS, ROUND_TRIPS)),
            )
            header = ["explorer", "slider", "step, ms"]
            table("One step of a slider: median (and worst)", header, slider_steps(lab))
            header = ["method", "round trip, ms", "first map, s", "finished, s", "received, MB"]
            cases = product(["NPA", "NLSQ"], ROUND_TRIPS)
            table("Basin maps", header, (basin_map(lab, *case) for case in cases))
    except NoChromium as error:
        print(f"\nThe explorers were not timed. {error}")
