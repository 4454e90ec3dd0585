"""The recorded explorers of the book and the slides, against the live ones."""

# ruff: noqa: F811  fixtures are imported

import json
import random
import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from pages import browser, built, page  # noqa: F401
from playwright.sync_api import expect
from truth import NOTEBOOKS

import npa_core as nc
import npa_core.classroom as cr
from npa_core.classroom.explorers.controls import within
from npa_core.classroom.explorers.main import MainExplorer
from npa_core.classroom.runs import DELTAS, METHODS
from npa_course.save_hook import STILL
from tools import site
from tools.lab import place_in
from tools.site import book
from tools.site.player import write_player
from tools.site.recording import library, sources
from tools.site.recording.cells import call_in, is_still, name_in, with_player

thorough = pytest.mark.thorough
STILLS = [
    (path.stem, call_in(cell))
    for path in NOTEBOOKS
    for cell in book.read_notebook(path).cells
    if any(map(is_still, cell.get("outputs", [])))
]
PAGES = {call: stem for stem, call in STILLS if call}
MAIN, BASINS = "explore()", "explore(basins='NPA')"
RIVALS = next(call for call in PAGES if "NLSQ" in call)
READ = """box => ({
    values: [...box.querySelectorAll("[name]")].map((it) => [
        it.name,
        { button: it.ariaPressed === "true", input: +it.value, select: it.value }[it.localName],
    ]),
    layers: [...box.querySelectorAll(".npa-backdrop img"), box.querySelector(".npa-picture")]
        .map((it) => decodeURIComponent(it.src.slice(it.src.indexOf(",") + 1))),
    verdict: box.querySelector(".npa-verdict").textContent,
})"""
KINDS = "controls => controls.map(it => [it.matches('button'), it.name])"
SLIDE = """(it, value) => {
    it.value = value;
    it.dispatchEvent(new Event("input", { bubbles: true }));
}"""


def holder_of(page, call):
    return page.locator(f".npa-recorded[data-call={json.dumps(call, ensure_ascii=False)}]")


def opened(built, page, call):
    page.goto((built / f"{PAGES[call]}.html").as_uri())
    holder_of(page, call).scroll_into_view_if_needed()
    explorer = holder_of(page, call).locator(".npa-explorer")
    expect(explorer.locator(".npa-picture")).to_be_visible()
    return explorer


def shown(explorer):
    expect(explorer).to_have_attribute("aria-busy", "false")
    return explorer.evaluate(READ)


def operate(explorer, label, value=None):
    """Press the button with this label, or give the menu or slider with it a value."""
    if value is None:
        explorer.get_by_role("button", name=label, exact=True).click()
    elif isinstance(value, str):
        explorer.get_by_label(label, exact=True).first.select_option(value)
    else:
        explorer.get_by_label(label, exact=True).evaluate(SLIDE, value)


def assert_same_as_live(explorer, live, *, narrow=False):
    seen = shown(explorer)
    values = dict(seen["values"])
    step = values.pop("step", None)
    values.pop("play", None)
    if "more" in values:  # in a recording it only folds, so it cannot bring up the note on δ
        methods = [name for name in METHODS if values[name]]
        values["more"] = (methods, values["basins"], values["delta1"]) != (
            ["NPA"],
            "none",
            DELTAS[0],
        )
    live.picture.narrow = narrow
    with live.holding():
        for name in sorted(values, key=lambda name: name != "example"):
            live.controls[name].value = values[name]
        if step is not None:
            live.played.value = step
    live.finish()
    assert seen["verdict"] == live.verdict
    assert seen["layers"] == [*live.picture.backdrop, live.picture.source], values


def test_every_explorer_but_the_workbench_is_recorded():
    assert [stem for stem, call in STILLS if not call] == ["10_your_own_system"]
    assert len({name_in(call) for call in PAGES}) == 11


def test_a_recording_depends_on_the_code_that_it_runs():
    names = sources.imported_sources("npa_core.classroom.explorers.lattice")
    assert {"npa_core.npa", "npa_core.classroom.figures.style"} <= set(names)
    assert "npa_core.classroom.exercises.checking" not in names


def still_of(source):
    return {"source": source, "outputs": [{"metadata": {STILL: True}}]}


@pytest.mark.parametrize(
    "source",
    [
        "cr.explore(A, b)",
        "cr.explore(start=x0)",
        "cr.explore(methods=['NPA', mine])",
        "cr.explore(**options)",
        "cr.StepExplorer(*nc.gallery.random_system(3, 4))",
        "cr.explore(np.array(A), [0, 1])",
        "MyExplorer()",
        "explorer",
    ],
)
def test_a_call_that_needs_its_notebook_stays_a_still_and_says_so(source):
    assert "This is a still" in with_player("<img>", call_in(still_of(source)))


@thorough
@pytest.mark.parametrize(
    "source",
    [
        "cr.explore(example=[[2, -1], [-1, 2]], b=[0.0125, 0])",
        "cr.StepExplorer(*nc.parse_system('3x^2 = xy; 2y^2 - xy = 15'), start=(2.856, 5))",
        "cr.explore('Three unknowns', start=[1.234, 2, 5], delta1=0.33, iteration=2)",
    ],
)
def test_a_call_is_recorded_with_its_arguments(source, page, tmp_path, monkeypatch):
    monkeypatch.setattr(library, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(MainExplorer, "worth_recording", lambda _: [])  # the opening is enough
    call, static = call_in(still_of(source)), tmp_path / "_static"
    static.mkdir()
    write_player(static)
    library.add_recordings([call], tmp_path / site.RECORDINGS)
    head = '<meta charset="utf-8"><link rel="stylesheet" href="_static/player.css">'
    text = f'{head}{with_player("", call)}<script src="_static/player.js"></script>'
    (tmp_path / "p.html").write_text(text, encoding="utf-8")
    page.goto((tmp_path / "p.html").as_uri())
    live, explorer = eval(source, {"cr": cr, "nc": nc}), page.locator(".npa-explorer")
    seen = shown(explorer)
    assert seen["verdict"] == live.verdict
    assert seen["layers"] == [*live.picture.backdrop, live.picture.source]
    held = [it.value for it in within(live.box) if hasattr(it, "readout")]
    assert list(map(float, explorer.locator(".widget-readout").all_text_contents())) == held


@thorough
def test_only_what_has_changed_is_recorded_again(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(library, "CACHE", tmp_path / "cache")

    def is_recorded(folder):
        library.add_recordings(["HypothesisExplorer()"], tmp_path / folder)
        return "1 of 1" in capsys.readouterr().out

    assert is_recorded("first") and not is_recorded("second")
    monkeypatch.setattr(sources, "LIBRARIES", ("numpy",))
    assert is_recorded("third") and len(list(tmp_path.glob("cache/*/*"))) == 1


@thorough
@pytest.mark.parametrize("call", [it for it in PAGES if it not in (BASINS, RIVALS)])
def test_sampled_states_are_those_of_the_live_explorer(built, page, call):
    explorer, live, rng = opened(built, page, call), library.opened(call), random.Random(0)
    assert shown(explorer)["verdict"] == live.verdict
    if call == MAIN:
        operate(explorer, "more")
    seen = set()
    for move in range(30 if call == MAIN else 10):
        # A rival's basin map takes seconds, so maps have a test of their own.
        control = rng.choice(
            explorer.locator("[name]:visible:not([name=more], [name=play], [name=basins])").all()
        )
        kind = control.evaluate("it => it.localName")
        if live.pads and move % 3 == 2:
            place = rng.uniform(0.07, 0.38), rng.uniform(0.25, 0.85)
            page.mouse.click(*place_in(explorer.locator(".npa-picture"), *place))
        elif kind == "button":
            control.click()
        elif kind == "select":
            control.select_option(index=rng.randrange(control.locator("option").count()))
        else:
            low, high = (float(control.get_attribute(end)) for end in ("min", "max"))
            control.evaluate(SLIDE, rng.uniform(low, high))
        if dict(shown(explorer)["values"]).get("basins", "none") != "none":
            operate(explorer, "example", "The island")
        assert_same_as_live(explorer, live)
        seen.add(str(shown(explorer)["layers"]))
    assert len(seen) >= 4
    page.set_viewport_size({"width": 390, "height": 844})
    expect(explorer.locator(".npa-stacked")).to_be_visible()
    assert_same_as_live(explorer, live, narrow=True)
    assert explorer.evaluate("it => it.scrollHeight - it.clientHeight") <= 1


@thorough
def test_a_basin_map_is_that_of_the_live_explorer(built, page):
    explorer, live = opened(built, page, BASINS), library.opened(BASINS)
    operate(explorer, "start x₁", 2.4)
    assert_same_as_live(explorer, live)


def start(*x):
    return [(f"start x{'₁₂₃'[i]}", value) for i, value in enumerate(x)]


# What the notebooks tell the reader to try, and what the verdict must then say.
TRIES = [
    (MAIN, start(3.8, 3.1), "minimal solution, (0, 1.732), in 32"),
    (MAIN, start(3, 0.5), "restarts"),
    (MAIN, [("b₁ > 0",), *start(3, 0.5)], "in 0 iterations"),
    (MAIN, [("example", "Three unknowns")], "found the maximal"),
    (MAIN, [("example", "Three unknowns"), *start(0, 0, 1)], "found the minimal"),
    (MAIN, [("more",), ("QCA",), ("basin map", "QCA")], "NPA and QCA found"),
    (MAIN, [("more",), ("δ₁", 0.9), *start(2, 3.8)], "found the minimal"),
    ("RatioExplorer()", [("x₂ / x₁", 1)], "eigenvector"),
    ("RatioExplorer()", [("B x² =", "(4x₂², x₁²)"), ("x₂ / x₁", 0.707)], "eigenvector"),
    ("ShiftExplorer()", [("s", 2)], "singular M-tensor: s = ρ(B)"),
    ("VanishingExplorer()", [("b₁", 1)], "1 nonnegative solution"),
    ("explore('Relay of six')", [("b₃ > 0",)], "2 nonnegative"),
    ("explore('Relay of six')", [("b₃ > 0",), ("b₄ > 0",)], "1 nonnegative"),
    ("explore('Relay of six')", [("b₆ > 0",), ("b₁ > 0",)], "(0, 0, 0, 0, 0, 1)"),
    ("StepExplorer()", [("k", 0)], "k = 0: x = (3, 3, 4)"),
    ("StepExplorer()", [("example", "The paper's example"), ("k", 0)], "accepts p = 0"),
    ("StepExplorer()", [("δ₁", 0.9), ("k", 9)], "k = 9"),
    ("HypothesisExplorer()", [("give up", "b ≥ 0")], "“x decreases” fails"),
    ("BlockingExplorer()", [("factor c", 0.8)], "touches z in row 2"),
    ("BlockingExplorer()", [("x =", "(0.8, 2.5)"), ("factor c", 1.25)], "F₁(x) = −0.72"),
    (BASINS, start(1.32, 2.62), "jumped to zero at k = 2"),
    (BASINS, [("basin map", "NPA's jumps"), *start(1.32, 2.62)], "jumped to zero at k = 2"),
    (BASINS, [("δ₁", 0.9), *start(2, 3.8)], "found the minimal"),
    ("HomotopyExplorer()", [("t", 1), ("b₁ > 0",)], "(0, 2) and (4, 2)"),
    (RIVALS, [("HM",)], "HM"),
    (RIVALS, [("QCA",)], "NLSQ found the maximal"),
    (RIVALS, [("b₁ > 0",), ("b₂ > 0",)], "(2, 0). QCA had not converged"),
    ("LatticeExplorer()", [("b₃ > 0",)], "2 nonnegative"),
    ("LatticeExplorer()", [("NPA's start", "(2, 2, 3, 1.2, 1.2, 3)")], "found the maximal"),
    ("LatticeExplorer(choose_set=True)", [("2 in S",), ("6 in S",)], "from {6} no walk"),
    (
        "LatticeExplorer(choose_set=True)",
        [("cut off 4 and 5",), ("2 in S",), ("4 in S",), ("5 in S",)],
        "their help goes round",
    ),
    ("SourceExplorer()", [("across", 0.8), ("up", 0.2)], "grid points"),
    ("NetworkExplorer()", [("seed 1", "Valjean"), ("seed 2", "(nobody)")], "Seeds: Valjean."),
    ("NetworkExplorer()", [("seed 1", "Valjean"), ("seed 2", "Javert")], "reaches 52"),
    ("RateExplorer()", [("n", 5), ("δ₁", 0.9), ("δ₂", 0.1)], "iterations"),
]


@thorough
@pytest.mark.parametrize("call, actions, words", TRIES)
def test_what_the_text_says_to_try_can_be_done(built, page, call, actions, words):
    explorer = opened(built, page, call)
    for action in actions:
        operate(explorer, *action)
    assert words in shown(explorer)["verdict"]
    expect(explorer.locator(".npa-notice")).to_be_empty()
    for label, *value in actions:
        if value and not isinstance(value[0], str):
            assert float(explorer.get_by_label(label, exact=True).input_value()) == value[0]


@thorough
@pytest.mark.parametrize("call", PAGES)
def test_no_control_is_shown_that_does_nothing(built, page, call):
    explorer = opened(built, page, call)
    if call == MAIN:
        operate(explorer, "more")
    controls = explorer.locator("[name]:visible:not([name=more], [name=play], [name=example])")

    def answer():
        return shown(explorer) | {"values": None}

    # Buttons last, since another b may have only one recorded start, and then no sliders.
    for is_button, name in sorted(controls.evaluate_all(KINDS)):
        control, before = explorer.locator(f"[name='{name}']"), answer()
        for key in ["Space"] if is_button else ["ArrowDown", "ArrowUp"]:
            if answer() == before:
                control.press(key)
        assert answer() != before, name
        if is_button:
            control.press("Space")


@thorough
def test_mouse_finger_and_keys_on_the_front_page(built, page):
    loaded = []
    page.on("request", lambda it: loaded.append(Path(unquote(urlparse(it.url).path))))
    page.goto((built / "index.html").as_uri())
    explorer, picture = page.locator(".npa-explorer"), page.locator(".npa-picture")
    expect(explorer).to_contain_text("computed beforehand")
    expect(page.locator(".npa-still")).to_be_hidden()
    page.wait_for_load_state("networkidle")
    assert 0 < sum(it.stat().st_size for it in loaded if it.parent.name == "recordings") <= 2e6
    assert sum(it.stat().st_size for it in (built / site.RECORDINGS).iterdir()) <= 40e6

    def at():
        values = dict(shown(explorer)["values"])
        return values["start0"], values["start1"]

    page.mouse.move(*place_in(picture, 0.2, 0.5))
    page.mouse.down()
    page.mouse.move(*place_in(picture, 0.484, 0.745), steps=4)
    expect(explorer).to_contain_text("found the minimal")
    page.mouse.up()
    assert at() == (3.8, 3.1)
    page.keyboard.press("ArrowUp")
    assert at() == (3.8, 3.2)
    page.touchscreen.tap(*place_in(picture, 0.295, 0.727))
    assert at() == (2, 3)
    operate(explorer, "play")
    expect(explorer.get_by_role("button", name="pause")).to_be_visible()
    expect(explorer.get_by_role("button", name="play")).to_be_visible()
    expect(explorer.get_by_label("iteration", exact=True)).to_have_value("44")
    operate(explorer, "full screen")
    expect(explorer).to_contain_class("npa-full")
    assert picture.bounding_box()["width"] > 1000
    operate(explorer, "leave full screen")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(explorer.locator(".npa-dark")).to_be_visible()
    page.emulate_media(media="print")
    expect(page.locator(".npa-still img")).to_be_visible()
    expect(explorer).to_be_hidden()


@thorough
def test_a_choice_that_was_not_recorded_says_so(built, page):
    explorer = opened(built, page, MAIN)
    for label in ["more", "HM", "QCA"]:
        operate(explorer, label)
    expect(explorer.locator(".npa-notice")).to_contain_text("needs the notebook")
    page.goto((built / "10_your_own_system.html").as_uri())
    expect(page.locator(".npa-line")).to_contain_text("run this notebook")


@thorough
def test_a_drag_or_an_arrow_key_does_not_turn_the_slide(built, page):
    page.goto((built / "00_start_here.slides.html").as_uri() + "#/1")
    explorer, picture = page.locator(".npa-explorer"), page.locator(".npa-picture")
    verdicts = {shown(explorer)["verdict"]}
    touch = page.context.new_cdp_session(page)
    for kind, across in [("touchStart", 0.49), ("touchMove", 0.3), ("touchMove", 0.1)]:
        x, y = place_in(picture, across, 0.8)
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    verdicts.add(shown(explorer)["verdict"])
    before = shown(explorer)["values"]
    page.keyboard.press("ArrowRight")
    assert shown(explorer)["values"] != before and len(verdicts) == 2
    explorer.get_by_label("start x₁").press("ArrowLeft")
    explorer.get_by_role("button", name="b₁ > 0").press("Space")
    assert page.evaluate("Reveal.getSlidePastCount()") == 1
    page.keyboard.press("PageDown")
    assert page.evaluate("Reveal.getSlidePastCount()") == 2


@thorough
def test_without_a_script_or_a_recording_the_still_remains(built, browser, tmp_path):
    page = browser.new_page(java_script_enabled=False)
    page.goto((built / "index.html").as_uri())
    expect(page.locator(".npa-still img")).to_be_visible()
    page.context.close()
    shutil.copy(built / "index.html", tmp_path)
    shutil.copytree(built / "_static", tmp_path / "_static")
    page = browser.new_page()
    page.goto((tmp_path / "index.html").as_uri())
    explorer = page.locator(".npa-explorer")
    before = shown(explorer)
    for reel in (tmp_path / site.RECORDINGS).glob("*-wide.js"):
        reel.write_text('document.currentScript.packed = "cut short";', encoding="utf-8")
    operate(explorer, "b₁ > 0")
    assert shown(explorer) == before
    expect(explorer).to_contain_text("could not be loaded")
    for damage in [lambda: None, lambda: shutil.rmtree(tmp_path / site.RECORDINGS)]:
        damage()
        page.reload()
        expect(page.locator(".npa-recorded")).to_contain_text("could not be loaded")
        expect(page.locator(".npa-still img")).to_be_visible()
    page.context.close()
