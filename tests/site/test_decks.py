"""Giving a lecture from the decks: on any screen, with a clicker, with notes and a handout."""

# ruff: noqa: F811  fixtures are imported

import io
import re
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import npa_classroom as cr
from npa_classroom.explorers.browser.bundle import bundle, read
from tests.support.accessibility import serious_faults
from tests.support.built_site import browser, built, page  # noqa: F401
from tests.support.explorer_driver import tell
from tests.support.skipping import unavailable
from tools.lab import place_in

pytestmark = pytest.mark.thorough
OPENING, BASINS, RIVALS = "00_start_here", "05_why_it_converges", "06_rival_methods"
SCREENS = [(1920, 1080), (1024, 768)]
EXPLORER, BASIN_MAP = ":has(.npa-recorded)", ":has([data-call*=basins])"
CLICKER = {"PageDown": 1, "ArrowRight": 1, "ArrowDown": 1, "Space": 1}
CLICKER |= {"PageUp": -1, "ArrowLeft": -1, "ArrowUp": -1, "Shift+Space": -1}
GO_TO = """selector => {
    const number = Reveal.getSlides().findIndex((slide) => slide.matches(selector));
    Reveal.slide(number);
    return number;
}"""
# The tip's text at each place, and then where a click there is reported.
POINT_AND_CLICK = """([values, places]) => {
    const model = { get: (name) => values[name] };
    const frame = element("div", "npa-frame", element("div", "", document.body));
    const front = element("img", "", frame);
    frame.style = "width: 900px; height: 333px";
    let told = null;
    followPointer(model, { frame, front }, (_, place) => (told = place));
    const box = front.getBoundingClientRect();
    return places.map(([across, up]) => {
        const [x, y] = [box.left + across * box.width, box.bottom - up * box.height];
        const send = (type, clientX, clientY) =>
            front.dispatchEvent(new PointerEvent(type, { clientX, clientY }));
        told = null;
        send("pointermove", x, y);
        const tip = frame.querySelector(".npa-name").textContent;
        send("pointerup", x, y);
        send("click", Math.floor(x), Math.floor(y));
        return [tip, told];
    });
}"""


def open_deck(built, page, name, query=""):
    page.goto((built / f"{name}.slides.html").as_uri() + query)
    page.wait_for_selector(".reveal.ready")


def go_to(page, selector):
    number = page.evaluate(GO_TO, selector)
    assert number >= 0
    return number


def present(page):
    return page.evaluate("Reveal.getSlidePastCount()")


def explorer_on(page):
    explorer = page.locator(".present .npa-explorer")
    expect(explorer).to_have_attribute("aria-busy", "false")
    return explorer, explorer.locator(".npa-picture")


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_function("wide => Math.abs(Reveal.getScale() * 1280 - wide) < 1", arg=width)


def enter_full_screen(page):
    page.locator(".present").get_by_role("button", name="full screen").click()
    page.wait_for_selector(".npa-full:is(:fullscreen, :popover-open)")


def assert_out_of_full_screen(page):
    expect(page.locator(".npa-explorer:is(.npa-full, :fullscreen, :popover-open)")).to_have_count(0)


def grey(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"))


def assert_drag_holds_still_and_lands(page, places):
    explorer, picture = explorer_on(page)
    box = picture.bounding_box()
    first, *others = [place_in(picture, *place) for place in places.values()]
    page.mouse.move(*first)
    page.mouse.down()
    for point in others:
        page.mouse.move(*point)
        explorer_on(page)
        assert picture.bounding_box() == pytest.approx(box, abs=0.5)
    page.mouse.up()
    assert picture.bounding_box() == pytest.approx(box, abs=0.5)
    start = [float(explorer.locator(f"[name=start{k}]").input_value()) for k in (0, 1)]
    assert tuple(start) == list(places)[-1]


def test_a_drag_holds_still_and_lands_on_any_screen(built, page):
    live, starts = cr.explore(), [(2, 3), (0.5, 0.5), (3.8, 3.1)]
    on_plane = live.placed(lambda plane, *_: [(plane, start, start) for start in starts])
    places = {start: place for *place, start in on_plane}
    open_deck(built, page, OPENING)
    expect(page.locator(".npa-frame")).to_have_class("npa-frame")  # not dark from the title slide
    go_to(page, EXPLORER)
    for screen in SCREENS:
        resize(page, *screen)
        assert_drag_holds_still_and_lands(page, places)
        enter_full_screen(page)
        assert_drag_holds_still_and_lands(page, dict(reversed(places.items())))
        page.get_by_role("button", name="leave full screen").click()
        assert_out_of_full_screen(page)


def test_a_clicker_leaves_full_screen_and_moves_the_deck(built, page):
    open_deck(built, page, OPENING)
    for turn, (key, direction) in enumerate(CLICKER.items()):
        number = go_to(page, EXPLORER)
        explorer, picture = explorer_on(page)
        if turn == len(CLICKER) - 1:  # as where the page may not take the screen
            explorer.evaluate("it => { it.requestFullscreen = () => Promise.reject() }")
        enter_full_screen(page)
        if used := [None, picture, explorer.locator("[name=start0]")][turn % 3]:
            used.click(position={"x": 100, "y": 15})
        page.keyboard.press(key)
        assert_out_of_full_screen(page)
        assert present(page) == number + direction, key

    go_to(page, EXPLORER)
    enter_full_screen(page)
    page.keyboard.press("Tab")
    slider = explorer.locator("[name=start1]")
    before = slider.input_value()
    slider.press("ArrowLeft")
    expect(slider).not_to_have_value(before)
    assert present(page) == number
    page.evaluate("Reveal.togglePause()")  # as from the speaker's window
    assert_out_of_full_screen(page)


def test_a_deck_in_full_screen_stays_so_when_its_explorer_leaves(built, page):
    open_deck(built, page, OPENING)
    number = go_to(page, EXPLORER)
    page.keyboard.press("f")
    page.wait_for_selector("html:fullscreen", state="attached")
    enter_full_screen(page)
    page.keyboard.press("PageDown")
    assert_out_of_full_screen(page)
    assert present(page) == number + 1
    assert page.evaluate("document.fullscreenElement === document.documentElement")


def test_the_speakers_window_has_each_formula_once_and_a_plain_preview(built, page):
    open_deck(built, page, OPENING)
    go_to(page, ":has(.notes mjx-container)")
    with page.expect_popup() as opening:
        page.keyboard.press("s")
    speaker = opening.value
    notes = speaker.locator(".speaker-controls-notes .value")
    formulas = notes.locator("mjx-container")
    expect(formulas).to_have_count(page.locator(".present .notes mjx-container").count())
    seen = "all => all.map(it => [...it.children].filter(copy => copy.clientWidth > 1).length)"
    widths = "all => all.map(it => it.offsetWidth - it.firstChild.getBoundingClientRect().width)"
    assert set(formulas.evaluate_all(seen)) == {1}
    assert max(notes.locator("mjx-container:not([display])").evaluate_all(widths)) < 2
    assert not re.search(r"[$\\]|\*\*", notes.inner_text())

    number = go_to(page, EXPLORER)
    preview = speaker.frame_locator("#current-slide iframe")
    still = preview.locator(".present .npa-still")
    expect(still.locator("img")).to_be_visible()
    assert "Preview" in still.evaluate("it => getComputedStyle(it, '::after').content")
    assert preview.locator(".npa-explorer").count() == 0
    speaker.keyboard.press("PageDown")
    page.wait_for_function("number => Reveal.getSlidePastCount() === number", arg=number + 1)


@pytest.mark.parametrize("query", ["?print-pdf", ""], ids=["handout", "as it stands"])
def test_on_paper_each_slide_has_a_page_with_margins(built, page, tmp_path, query):
    if not shutil.which("pdftoppm"):
        unavailable("This needs poppler.")
    open_deck(built, page, OPENING, query)
    if query:
        page.wait_for_selector(".pdf-page")
    titles = page.locator("section > h2").all_text_contents()
    page.pdf(path=(pdf := tmp_path / "deck.pdf"), prefer_css_page_size=True)
    text = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], encoding="utf-8")
    assert [it.split()[0] for it in text.split("\f")[:-1]] == [it.split()[0] for it in titles]
    subprocess.run(["pdftoppm", "-png", "-r", "48", pdf, tmp_path / "page"], check=True)
    for number, file in enumerate(sorted(tmp_path.glob("page*.png"))):
        ink = grey(file.read_bytes()) < 150
        assert not ink[:, :12].any() and not ink[:5].any(), number
        assert 0.002 < ink[: 150 if number == 0 else 45].mean() < 0.3, number  # the title
        assert ink[60:-25].any(), number


def test_the_back_of_the_room_can_read_a_title_and_a_basin_map(built, page):
    open_deck(built, page, BASINS)
    for width, height in SCREENS:
        resize(page, width, height)
        go_to(page, ".opening")
        for part in page.locator(".opening h2, .opening p:visible, .back, .slide-number").all():
            shades = (grey(part.screenshot()) / 255) ** 2.2 + 0.05
            assert shades.max() / np.median(shades) > 7, part
        go_to(page, BASIN_MAP)
        explorer, picture = explorer_on(page)
        assert picture.bounding_box()["width"] > 0.75 * width
    verdict = explorer.locator(".npa-verdict .widget-html-content")
    verdict.evaluate("it => { it.textContent += it.textContent }")
    assert picture.bounding_box()["width"] > 0.75 * width
    assert verdict.evaluate("it => it.scrollHeight <= it.clientHeight + 1")


def test_axe_finds_nothing_serious_on_any_kind_of_slide(built, page):
    open_deck(built, page, RIVALS)
    kinds = [".opening", ".points", ".question", ":has(td)", ".output:has(img)", BASIN_MAP]
    for kind in kinds:
        go_to(page, kind)
        if kind == BASIN_MAP:
            explorer_on(page)
        assert serious_faults(page, {"exclude": ["section:not(.present)"]}) == [], kind


def test_a_click_in_the_network_chooses_the_character_in_the_tip(page):
    live = cr.NetworkExplorer()
    values = {name: getattr(live.picture, name) for name in ("names", "aspect", "pads")}
    places = np.random.default_rng(0).random((1500, 2)).tolist()
    page.set_content(f"<style>{read('explorer.css')}</style>")
    page.add_script_tag(content=bundle("pointer.js"))
    clicks = page.evaluate(POINT_AND_CLICK, [values, places])
    chosen = []
    live._toggled = lambda name: chosen.append(name) or {}
    live._render = lambda: None
    for tip, place in clicks:
        chosen.clear()
        if place:
            tell(live, "press", place)
        assert chosen == [tip] * bool(tip)
    assert len({tip for tip, _ in clicks}) > 50
