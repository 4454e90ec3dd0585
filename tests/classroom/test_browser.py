"""Every explorer in real JupyterLab.

What leans on JupyterLab, ipykernel or ipywidgets runs with our own versions and with Binder's.
What is our own code runs once. Only the first test, with our own versions, is a quick one.
Tests that follow one another with `lab.show` share a page and a kernel.
"""

import ast
import io
import re
import shutil
import sys
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import nbformat
import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

import npa_core as nc
from npa_classroom.explorers.calls import code_for, code_for_tensor
from npa_classroom.notation import vector_text
from tests.support.accessibility import serious_faults
from tests.support.environments import host
from tests.support.project import NOTEBOOKS
from tests.support.skipping import unavailable
from tests.support.touch import PHONE, swipe
from tests.support.truth import product
from tools.lab import NoChromium, place_in, running_lab

MAKES_EXPLORER = re.compile(r"^cr\.(explore|\w+Explorer|Workbench)\(", re.M)
CONTROLS = "select:enabled, .widget-toggle-button:not(:has(.fa)), .noUi-handle"  # all but play
LAYERS = "box => [...box.querySelectorAll('img')].map(image => image.src).join()"
KERNEL = "window.jupyterapp.shell.currentWidget.sessionContext.session.kernel"
HINT = "Running its cell brings it to life"
FEASIBLE_STRIP = (0.48, 0.74)  # where, in the opening picture, x₁ jumps at once
TEXT_IS_CUT = """box =>
    [...box.querySelectorAll('.widget-label, .widget-readout, .widget-toggle-button')]
    .filter(e => e.offsetParent && e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"""

BINDER = pytest.param("binder", marks=pytest.mark.thorough)
on_binder = pytest.mark.parametrize("lab", [BINDER], indirect=True)
here_and_on_binder = pytest.mark.parametrize("lab", ["here", BINDER], indirect=True)

# What each control shows, and the same question to the kernel, about each of its explorers.
ON_SCREEN = """box => {
    const controls = box.querySelectorAll('.widget-slider, .widget-toggle-button, select');
    return [...controls].map(e => {
        if (e.matches('select')) return [e.selectedIndex];
        if (e.matches('button')) return [+e.matches('.mod-active')];
        const track = e.querySelector('.noUi-target').noUiSlider, { range, step } = track.options;
        const value = +e.querySelector('.widget-readout').textContent;
        return [value, +(Math.abs(track.get() - value) < 0.51 * step), range.max];
    });
}"""
IN_KERNEL = """
def _controls():
    from ipywidgets.widgets.widget import _instances
    from npa_classroom.explorers.controls import within

    def state(it):
        if hasattr(it, "max"):
            return [float(it.value), 1, float(it.max)]  # the 1 is for a handle at the nearest step
        return [it.index] if hasattr(it, "index") else [int(it.value)]

    boxes = [it for it in _instances.values() if "npa-explorer" in getattr(it, "_dom_classes", ())]
    return [[state(it) for it in within(box) if hasattr(it, "disabled")] for box in boxes]
"""
ASK = """async code => {
    const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
    const request = { code, silent: true, user_expressions: { it: "repr(_controls())" } };
    for (let tries = 0; tries < 3; tries++) {
        const late = new Promise(done => setTimeout(done, 30000));
        const reply = await Promise.race([kernel.requestExecute(request).done, late]);
        if (reply) return reply.content.user_expressions.it.data["text/plain"];
        await kernel.reconnect();  // see KERNEL_ANSWERS in tools/lab.py
    }
    throw new Error("The kernel does not answer.");
}"""


def explorer_count(path):
    cells = nbformat.read(path, as_version=4).cells
    return sum(
        bool(MAKES_EXPLORER.search(cell.source)) for cell in cells if cell.cell_type == "code"
    )


@pytest.fixture(scope="module", params=["here"])
def lab(request, tmp_path_factory):
    python = sys.executable
    if request.param == "binder":
        python, *_ = host("binder", tmp_path_factory.getbasetemp())
    try:
        with running_lab(tmp_path_factory.mktemp("lab"), python) as running:
            yield running
    except NoChromium as error:
        unavailable(str(error))


def operate(explorer, control):
    """Change a control with the keyboard alone, and wait for the kernel's answer."""
    before = explorer.evaluate(LAYERS)
    key = control.evaluate(
        """e => e.tagName === 'BUTTON' ? 'Space'
            : e.tagName === 'SELECT' ? (e.selectedIndex > 0 ? 'ArrowUp' : 'ArrowDown')
            : +e.ariaValueNow > +e.ariaValueMin ? 'ArrowLeft' : 'ArrowRight'"""
    )
    control.press(key)
    explorer.page.wait_for_function(
        f"([box, before]) => ({LAYERS})(box) !== before || box.textContent.includes('went wrong')",
        arg=[explorer.element_handle(), before],
    )
    assert "Something went wrong" not in explorer.locator(".npa-verdict").inner_text()
    assert_in_step(explorer)


def assert_in_step(explorer):
    """Every control shows what the kernel holds, exactly."""
    for _ in range(20):
        time.sleep(0.05)
        shown = sum(explorer.evaluate(ON_SCREEN), [])
        answer = ast.literal_eval(ast.literal_eval(explorer.page.evaluate(ASK, IN_KERNEL)))
        held = [sum(controls, []) for controls in answer]
        if shown in held:
            return
    raise AssertionError(f"The screen has {shown}, but the kernel {held}.")


def assert_is_labelled(box):
    """As the browser tells a screen reader: no two controls share a name, and toggles say which."""
    roles = r"^ *- (slider|combobox|textbox|button)\b ?(\".*?\")?( \[pressed\])?"
    controls = re.findall(roles, box.aria_snapshot().replace("- '", "- "), re.M)
    names = [name for _, name, _ in controls]
    assert all(names) and len(set(names)) == len(names) > 0, controls
    assert (
        sum(bool(pressed) for *_, pressed in controls) == box.locator(".mod-active:visible").count()
    )
    assert box.locator(".widget-toggle-button:not([aria-pressed]), [title=null]").count() == 0


def unfold(explorer):
    for more in explorer.locator("button:not(.mod-active)", has_text="more").all():
        operate(explorer, more)


def pixels(element):
    return imread(io.BytesIO(element.screenshot()))[..., :3]


def opening(lab, **display):
    explorer = lab.show("cr.explore()", **display).locator(".npa-explorer")
    expect(explorer).to_contain_text("the maximal solution")
    return explorer, explorer.locator(".npa-picture"), explorer.locator(".npa-verdict")


@contextmanager
def dark_theme(lab):
    def change(theme, dark_pictures):
        lab.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        expect(lab.page.locator(".npa-dark")).to_have_count(dark_pictures)
        expect(lab.page.locator("#jupyterlab-splash")).to_have_count(0)

    change("Dark", lab.page.locator(".npa-frame").count())
    try:
        yield
    finally:
        change("Light", 0)


def slider_called(explorer, name):
    named = explorer.page.get_by_role("slider", name=name, exact=True)
    return explorer.locator(".widget-slider", has=named)


def assert_fits(explorer):
    size, room = explorer.bounding_box(), explorer.page.locator(".jp-Notebook").bounding_box()
    assert (
        size["height"] <= room["height"] and size["x"] + size["width"] <= room["x"] + room["width"]
    )
    assert explorer.evaluate(TEXT_IS_CUT) == []


@here_and_on_binder
def test_start_opens_the_first_notebook_and_a_click_changes_the_answer(lab):
    page = lab.open(windowing="")
    assert lab.token and page.request.get(lab.url + "api/status").ok
    stranger = lab.browser.new_context()
    assert stranger.request.get(lab.url + "api/contents").status == 403
    stranger.close()
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    lab.run_all()
    picture, verdict = page.locator(".npa-picture"), page.locator(".npa-verdict")
    expect(verdict).to_contain_text("the maximal solution")
    expect(page.locator(".npa-explorer")).to_be_in_viewport(ratio=0.98)
    assert page.get_by_text("Jupyter news").count() == 0
    expect(page.get_by_role("button", name="HM")).to_be_hidden()
    first = picture.get_attribute("src")
    page.mouse.click(*place_in(picture, *FEASIBLE_STRIP))
    expect(verdict).to_contain_text("x₁ jumped to zero at k = 1")
    second = picture.get_attribute("src")
    page.mouse.click(*place_in(picture, 0.4, 0.85))  # a longer run, so the slider's range grows
    expect(verdict).to_contain_text("the maximal solution")
    assert_in_step(page.locator(".npa-explorer"))
    page.get_by_role("button", name="b₁ > 0").click()
    expect(verdict).to_contain_text("the only solution")
    assert len({first, second, picture.get_attribute("src")}) == 3

    page.locator(".npa-explorer select").first.select_option("Relay of six")
    expect(verdict).to_contain_text("4 nonnegative solutions")
    assert_in_step(page.locator(".npa-explorer"))
    unfold(page.locator(".npa-explorer"))
    assert_fits(page.locator(".npa-explorer"))
    if (maps := Path(f"/proc/{lab.pid}/maps")).exists():  # the libraries that the server has loaded
        assert "numpy" not in maps.read_text(encoding="utf-8")


def on_the_page(explorer):
    """b and the start, as a reader would copy them down."""
    rows = explorer.evaluate(
        """box => [...box.querySelectorAll('.npa-components > .npa-row')].map(row => [
            row.querySelector('button').matches('.mod-active'),
            ...[...row.querySelectorAll('.widget-readout')].map(it => it.textContent)])"""
    )
    return [float(size) * is_on for is_on, size, _ in rows], [float(start) for *_, start in rows]


def assert_shows_a_real_run(explorer, A):
    assert_in_step(explorer)
    b, start = on_the_page(explorer)
    run = nc.npa(A, b, start)
    limit = min((it.x for it in nc.all_solutions(A, b)), key=lambda x: np.abs(x - run.x).max())
    verdict = explorer.locator(".npa-verdict")
    expect(verdict).to_contain_text(f"{vector_text(limit)}, in {run.nit} iteration")
    call = explorer.page.locator(".npa-call").all_inner_texts()
    assert any(f"b={code_for(b)}, start={code_for(start)}" in it for it in call)
    return b, start


def random_case(n, power):
    """The numbers of a computation, with all their digits, at a scale of 10^power."""
    rng = np.random.default_rng(n)
    A = -rng.uniform(0, 1, (n, n, n)) * (rng.random((n, n, n)) < 1.5 / n**2)
    A[(np.arange(n),) * 3] = 0
    A[(np.arange(n),) * 3] = rng.uniform(1, 2, n) - 1.5 * product(A, np.ones(n))
    b = rng.uniform(1, 30, n) * (np.arange(n) % 3 == 0) * 100.0**power
    return nc.SparseTensor.from_dense(A), b, rng.uniform(9, 10, n) * 10.0**power


@pytest.mark.thorough
@here_and_on_binder
def test_on_random_systems_what_is_shown_is_what_is_run(lab):
    cases = [random_case(*it) for it in [(1, 0), (2, -8), (3, 5), (7, -2), (30, 1)]]
    page = lab.show(
        *(
            f"cr.explore({code_for_tensor(A)}, {b.tolist()}, start={x.tolist()})"
            for A, b, x in cases
        )
    )
    expect(page.locator(".npa-picture")).to_have_count(len(cases))
    for explorer, (A, b, start) in zip(page.locator(".npa-explorer").all(), cases, strict=True):
        explorer.get_by_role("button", name="more").click()
        size, first = explorer.locator(".npa-components .noUi-handle").all()[:2]
        size.hover()
        x, y = place_in(size, 0.5, 0.5)
        page.mouse.down()  # a touch is no move, even with a hand that stirs
        page.mouse.move(x + 1, y + 1)
        page.mouse.up()
        explorer.locator(".npa-components .widget-readout").nth(1).click()
        first.focus()
        assert assert_shows_a_real_run(explorer, A) == (b.tolist(), start.tolist())
        assert explorer.evaluate(TEXT_IS_CUT) == []
        for handle in (size, first):
            operate(explorer, handle)
        moved_b, moved = assert_shows_a_real_run(explorer, A)
        assert 0 < abs(moved_b[0] / b[0] - 1) < 0.06 and 0 < abs(moved[0] / start[0] - 1) < 0.02
        assert (moved_b[1:], moved[1:]) == (b[1:].tolist(), start[1:].tolist())


@pytest.mark.thorough
def test_a_typed_system_is_solved_dragged_and_kept(lab):
    text = "3 x1^2 - 2 x1 x2 = 0; 5 x2^2 - x1 x2 = 15"
    page, A = lab.show("cr.Workbench()", screen=(1280, 1000)), nc.parse_system(text).A
    page.locator(".npa-workbench textarea").fill(text)
    page.get_by_role("button", name="Solve what I typed").click()
    expect(page.locator(".npa-call")).to_contain_text("b=[0, 15]")
    explorer = page.locator(".npa-explorer")
    assert assert_shows_a_real_run(explorer, A)[0] == [0, 15]
    unfold(explorer)
    explorer.locator("select").select_option("NPA")
    expect(explorer).to_contain_text("all 66,049 starts")
    for place in np.random.default_rng(0).uniform((0.33, 0.6), (0.49, 0.8), (5, 2)):
        page.mouse.click(*place_in(explorer.locator(".npa-picture"), *place))
        assert_shows_a_real_run(explorer, A)

    readout = explorer.locator(".npa-components .widget-readout").nth(1)
    readout.fill("2.856")
    readout.press("Enter")
    expect(page.locator(".npa-call")).to_contain_text("start=[2.856,")
    page.mouse.move(*place_in(explorer.locator(".npa-components .noUi-handle").nth(2), 0.5, 0.5))
    page.mouse.down()
    page.mouse.move(*place_in(explorer.locator(".npa-components .noUi-target").nth(2), 0.2, 0.5))
    expect(page.locator(".npa-call")).not_to_contain_text("b=[0, 15]")  # before the hand lets go
    page.mouse.up()
    b, start = assert_shows_a_real_run(explorer, A)
    assert b[0] == 0 and start[0] == 2.856

    page.locator(".npa-call").click()
    call, layers = page.evaluate("getSelection().toString()"), explorer.evaluate(LAYERS)
    page = lab.show(call)
    expect(page.locator(".npa-workbench textarea")).to_have_value(text)
    page.wait_for_function(
        f"layers => ({LAYERS})(document.querySelector('.npa-explorer') ?? document) === layers",
        arg=layers,
    )


@pytest.mark.thorough
@here_and_on_binder
def test_a_typed_number_is_taken_whole_or_refused_aloud(lab):
    explorer, _, _ = opening(lab)
    notice = explorer.locator(".npa-notice")
    for name, typed, key, value, remark in [
        ("start x₁", "2,5", "Enter", 2.5, ""),
        ("start x₁", " 0,125 ", "Tab", 0.125, ""),
        ("start x₁", "1,250", "Enter", 0.125, "could be 1250 or 1.250"),
        ("start x₁", "2 1/2", "Tab", 0.125, "“2 1/2” is not a number"),
        ("start x₁", "<b>3", "Enter", 0.125, "“<b>3” is not a number"),
        ("start x₁", "7", "Enter", 4, "goes from 0 to 4"),
        ("iteration", "1e0", "Enter", 1, ""),
        ("iteration", "2,5", "Enter", 1, "not a whole number"),
    ]:
        readout = explorer.get_by_role("textbox", name=name)
        readout.select_text()
        readout.press_sequentially(typed)
        readout.press(key)
        expect(notice).to_have_text(re.compile(remark or "^$"))
        assert_in_step(explorer)
        assert float(readout.inner_text()) == value


@pytest.mark.thorough
def test_a_screen_reader_finds_names_and_states_and_axe_nothing_serious(lab):
    page = lab.show("cr.Workbench(methods=['NPA', 'HM'])", "cr.explore()")
    bench, explorer = page.locator(".npa-workbench"), page.locator(".npa-explorer").last
    explorer.locator("select").first.select_option("Relay of six")  # which makes new controls
    expect(explorer.locator(".npa-verdict")).to_contain_text("4 nonnegative solutions")
    unfold(explorer)
    for box in (bench, explorer):
        assert_is_labelled(box)
    slider = explorer.get_by_role("slider", name="δ₁")
    operate(explorer, slider)
    expect(slider).to_have_attribute("aria-valuetext", "0.15")

    assert serious_faults(page, ".npa-explorer, .npa-workbench") == []
    with dark_theme(lab):
        assert serious_faults(page, ".npa-explorer, .npa-workbench") == []


@pytest.mark.thorough
def test_the_verdict_is_announced_once_a_move_has_ended(lab):
    explorer, picture, verdict = opening(lab)
    page, voice = lab.page, explorer.get_by_role("status")
    voice.evaluate(
        """e => { window.said = [];
            new MutationObserver(() => said.push(e.textContent)).observe(e, {childList: true}) }"""
    )
    page.mouse.move(*place_in(picture, 0.3, 0.85))
    page.mouse.down()
    for place, words in [(FEASIBLE_STRIP, "jumped to zero at"), ((0.4, 0.2), "restarts")]:
        page.mouse.move(*place_in(picture, *place))
        expect(verdict).to_contain_text(words)
        time.sleep(0.8)  # a hand that rests has not finished
    page.mouse.up()
    expect(voice).to_contain_text("restarts")
    assert page.evaluate("said") == [verdict.text_content()]
    explorer.get_by_role("button", name="b₁ > 0").press("Space")
    expect(voice).to_contain_text("the only solution")


@pytest.mark.thorough
def test_the_outcomes_of_a_basin_map_differ_plainly_on_either_theme(lab):
    code = "def mine(A, b, x):\n    return [1, 2] if x[0] < 2 else 1 / 0\n"
    A, b = nc.parse_system("2 x^2 - 0.5 x y = 1; y^2 = 4")
    page = lab.show(code + f"cr.explore({code_for_tensor(A)}, {b.tolist()}, basins=mine, extent=4)")
    expect(page.locator(".npa-verdict")).to_contain_text("failed from some starts")

    def contrast():
        """Of lightness, which is all that is left to some eyes."""
        image = pixels(page.locator(".npa-frame"))
        height, width, _ = image.shape
        band = image[round(0.6 * height) : round(0.7 * height)] @ [0.21, 0.72, 0.07]
        only, fails = (band[:, round(at * width) :][:, :20] for at in (0.12, 0.42))
        return abs(np.median(only) - np.median(fails))

    assert contrast() > 0.15
    with dark_theme(lab):
        assert contrast() > 0.15


STRUCK_LABELS = """image => {
    const source = decodeURIComponent(image.src.split(",")[1]);
    const svg = new DOMParser().parseFromString(source, "image/svg+xml");
    const copy = document.body.appendChild(svg.documentElement);
    const lines = [...copy.querySelectorAll("[id^=line2d] > path")];
    const struck = [...copy.querySelectorAll("[id^=text]")].filter(text => {
        const { x, y, width, height } = text.getBBox();
        const isInside = it => x < it.x && it.x < x + width && y < it.y && it.y < y + height;
        return lines.some(line => Array.from({ length: line.getTotalLength() })
            .some((_, length) => isInside(line.getPointAtLength(length))));
    });
    copy.remove();
    return struck.map(text => text.childNodes[1].data);
}"""


@pytest.mark.thorough
def test_no_line_of_the_stepper_strikes_through_a_label(lab):
    explorer = lab.show("cr.StepExplorer()").locator(".npa-explorer")
    for name, typed in [("δ₁", "0.9"), ("k", "26")]:
        explorer.get_by_role("textbox", name=name).fill(typed)
        lab.page.keyboard.press("Enter")
        assert_in_step(explorer)
    expect(explorer.locator(".npa-verdict")).to_contain_text("k = 26")
    assert explorer.locator(".npa-picture").evaluate(STRUCK_LABELS) == []


@pytest.mark.thorough
@pytest.mark.parametrize("part", ["handle", "readout", "kernel"])
def test_a_slider_that_is_one_step_off_fails_the_check(lab, part):
    explorer = lab.show("e = cr.explore()\ne").locator(".npa-explorer")
    slider = slider_called(explorer, "start x₁")
    assert_in_step(explorer)
    if part == "handle":
        move = "({ noUiSlider: it }) => it.set(it.get() + it.options.step, false)"
        slider.locator(".noUi-target").evaluate(move)
    elif part == "readout":
        slider.locator(".widget-readout").evaluate("e => e.textContent -= 0.02")
    else:
        unsaid = "it = e.controls['start0']; it._trait_values['value'] += it.step"
        lab.page.evaluate(ASK, f"{IN_KERNEL}\n{unsaid}")
    with pytest.raises(AssertionError, match="The screen has"):
        assert_in_step(explorer)


@pytest.mark.thorough
def test_a_step_that_hangs_is_announced_and_stopped(lab):
    code = "def mine(A, b, x):\n    while x[0] < 2:\n        pass\n    raise KeyError('<i>$x$')\n"
    page = lab.show(code + "cr.explore(methods=['NPA', mine])")
    verdict = page.locator(".npa-verdict")
    expect(verdict).to_contain_text("The step raised KeyError: '<i>$x$'")
    page.mouse.click(*place_in(page.locator(".npa-picture"), 0.15, 0.8))
    expect(page.locator(".npa-notice")).to_contain_text("slow method")
    expect(verdict).to_contain_text("mine stopped after 0 iterations. It is too slow")
    expect(page.locator(".npa-notice")).to_be_empty()


@pytest.mark.thorough
def test_play_steps_through_and_a_drag_builds_no_queue(lab):
    explorer, picture, verdict = opening(lab)
    page = explorer.page
    picture.evaluate(
        "e => { window.frames_seen = 0; new MutationObserver(() => "
        "window.frames_seen++).observe(e, {attributeFilter: ['src']}) }"
    )
    page.get_by_role("button", name="play").click()
    page.wait_for_function("window.frames_seen >= 5")
    page.get_by_role("button", name="pause").click()
    expect(page.get_by_role("button", name="play")).to_be_visible()

    # Two hundred moves arrive at once, and only the last is outside the feasible region.
    page.mouse.move(*place_in(picture, 0.3, 0.85))
    page.mouse.down()
    picture.evaluate(
        """e => { const box = e.getBoundingClientRect(); window.frames_seen = 0;
            for (let k = 0; k <= 200; k++) e.dispatchEvent(new PointerEvent('pointermove', {
                isPrimary: true, clientX: box.left + box.width * (0.3 + k / 2500),
                clientY: box.top + box.height * (k < 200 ? 0.15 : 0.7)})) }"""
    )
    page.mouse.up()
    expect(verdict).to_contain_text("restarts")
    assert page.evaluate("window.frames_seen") < 10


@pytest.mark.thorough
def test_colours_come_from_a_page_that_themes_only_what_colab_does(lab):
    explorer, picture, verdict = opening(lab)
    rules = ":root { --jp-widgets-color: #d5d5d5 !important }"
    rules += ".jp-Cell { background: #383838 !important }"
    style = explorer.page.add_style_tag(content=rules)
    explorer.page.evaluate("document.documentElement.setAttribute('theme', 'dark')")
    expect(explorer.locator(".npa-dark")).to_have_count(1)
    explorer.get_by_role("button", name="full screen").click()
    explorer.page.wait_for_function("document.querySelector(':fullscreen, :popover-open')")
    for part in (verdict, explorer.locator(".widget-label:visible").last, picture):
        grey = pixels(part).mean(axis=2)
        assert abs(np.median(grey) - 0x38 / 255) < 0.01 and grey.max() > 0.7
    explorer.get_by_role("button", name="leave full screen").click()
    style.evaluate("e => e.remove()")


@pytest.mark.thorough
def test_on_a_projector_and_in_full_screen(lab):
    explorer, picture, verdict = opening(lab, screen=(1920, 1080))
    lab.command("application:toggle-presentation-mode")
    unfold(explorer)
    assert_fits(explorer)
    ink = pixels(picture).max(axis=2) < 0.4
    assert ink[:, round(0.086 * ink.shape[1]) + np.arange(-2, 3)].any(axis=1).sum() > 400
    assert 0.79 * picture.bounding_box()["height"] >= 450  # the plane's share
    assert verdict.locator("div").last.evaluate("e => parseInt(getComputedStyle(e).fontSize)") > 22

    for way in ["", "e => { e.requestFullscreen = () => Promise.reject() }"]:
        explorer.evaluate(way or "e => 0")
        explorer.get_by_role("button", name="full screen").click()
        explorer.page.wait_for_function("document.querySelector(':fullscreen, :popover-open')")
        assert explorer.bounding_box() == {"x": 0, "y": 0, "width": 1920, "height": 1080}
        assert (
            picture.bounding_box()["width"] > 1600
            and sum(verdict.bounding_box()[k] for k in ("y", "height")) <= 1080
        )
        explorer.page.mouse.click(*place_in(picture, *((0.4, 0.85) if way else FEASIBLE_STRIP)))
        expect(verdict).to_contain_text("the maximal" if way else "the minimal")
        explorer.get_by_role("button", name="leave full screen").click()
        expect(explorer).not_to_have_class(re.compile("npa-full"))
        assert_fits(explorer)
    lab.command("application:toggle-presentation-mode")


@pytest.mark.thorough
def test_the_network_names_the_character_under_the_pointer(lab):
    code = "e = cr.NetworkExplorer()\nprint(*next(n for n in e.picture.names if 'Javert' in n))\ne"
    page = lab.show(code)
    place = page.locator(".jp-OutputArea-output pre").inner_text().split()[:2]
    page.mouse.move(*place_in(page.locator(".npa-picture"), *map(float, place)))
    expect(page.locator(".npa-name")).to_have_text("Javert")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".npa-verdict")).to_contain_text("Myriel, MlleBaptistine, Javert")


@pytest.mark.thorough
@here_and_on_binder
def test_what_is_run_and_saved_exports_with_its_picture(lab):
    if not shutil.which("pandoc"):
        unavailable("pandoc is not installed.")
    page = lab.show("cr.VanishingExplorer()", "print('δ₁')")
    lab.command("docmanager:save")
    path = page.evaluate("window.jupyterapp.shell.currentWidget.context.path")
    # The export menu opens this address.
    answer = page.request.get(f"{lab.url}nbconvert/latex/{path}?download=true&token={lab.token}")
    with zipfile.ZipFile(io.BytesIO(answer.body())) as archive:
        tex, picture = sorted(archive.namelist(), key=lambda name: name.endswith(".png"))
        assert picture.endswith(".png") and rb'\catcode"03B4' in archive.read(tex)
    answer = page.request.get(f"{lab.url}nbconvert/html/{path}?download=true&token={lab.token}")
    assert "beforeprint" in answer.text()


@pytest.mark.thorough
@here_and_on_binder
def test_typing_and_uploading(lab):
    page = lab.show("cr.Workbench()")
    box, report = page.locator(".npa-workbench textarea"), page.locator(".npa-report")
    for text, answer in [("x1^2 = <b>", "is not expected"), ("x1^2 = 49", "Only (7)")]:
        box.fill(text)
        # By key, since the page still scrolls after Run All, and a click could slide off.
        page.get_by_role("button", name="Solve what I typed").press("Enter")
        expect(report).to_contain_text(answer)
        expect(box).to_have_value(text)
    for content, answer in [
        (b"1;1;1;0,25\r\n", "Only (2)"),
        (b"1" * 11 * 2**20, "a.csv is over 8 MB"),
        (b"1,1,1,4\n".ljust(8 * 2**20), "Only (0.5)"),
        (b"", "a.csv"),
    ]:
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload A").click()
        chooser.value.set_files({"name": "a.csv", "mimeType": "text/csv", "buffer": content})
        expect(report).to_contain_text(answer)
        expect(page.locator(".npa-picture")).to_have_count(int("Only" in answer))


@pytest.mark.thorough
def test_an_exception_planted_in_a_callback_fails_the_check(lab):
    code = "e = cr.ShiftExplorer()\ndisplay(e)\ne.draw_front = lambda *axes: 1 / 0"
    explorer = lab.show(code).locator(".npa-explorer")
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        operate(explorer, explorer.locator(CONTROLS))


@pytest.mark.thorough
def test_the_workbench_solves_all_that_was_typed_on_a_slow_line(lab):
    page = lab.show("cr.Workbench()", round_trip=0.6)
    box = page.locator(".npa-workbench textarea")
    box.select_text()
    box.press_sequentially("x1^2 = 49")
    page.get_by_role("button", name="Solve what I typed").click()
    expect(page.locator(".npa-report")).to_contain_text("Only (7)")


@pytest.mark.thorough
def test_the_marker_follows_the_hand_before_the_kernel_answers(lab):
    explorer, picture, verdict = opening(lab, round_trip=0.15)
    marker, mouse = explorer.locator(".npa-hand"), explorer.page.mouse
    lab.line.round_trip = 3
    mouse.move(*place_in(picture, 0.3, 0.85))
    mouse.down()
    mouse.move(*(hand := place_in(picture, *FEASIBLE_STRIP)))
    box = marker.bounding_box()
    assert np.allclose([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2], hand, atol=1)
    assert "the maximal solution" in verdict.inner_text()
    lab.line.round_trip = 0.15
    mouse.up()
    expect(verdict).to_contain_text("jumped to zero")
    expect(marker).to_be_hidden()
    assert_in_step(explorer)


def lose_what_is_sent(lab, action):
    # JupyterLab opens a dialog if it happens to poll its server during the cut.
    close = lab.page.get_by_role("dialog", name="Server Connection Error").get_by_text("Close")
    lab.page.add_locator_handler(close, lambda: close.click(), no_wait_after=True)
    lab.line.is_losing = True
    action()
    time.sleep(0.5)
    lab.line.cut()


@pytest.mark.thorough
@here_and_on_binder
def test_play_and_a_slider_come_back_after_a_cut(lab):
    explorer, _, verdict = opening(lab, round_trip=0.15)
    notice, step = explorer.locator(".npa-notice"), explorer.locator(".widget-readout").first
    explorer.get_by_role("button", name="play").click()
    expect(step).to_have_text(re.compile(r"^[3-9]$"))
    lose_what_is_sent(lab, lambda: None)
    expect(notice).to_contain_text("connection to the kernel is lost")
    lab.line.mend()
    expect(step).to_have_text("57")
    expect(explorer.get_by_role("button", name="play")).to_be_visible()

    handle = explorer.locator(".noUi-handle:visible").nth(1)
    lose_what_is_sent(lab, lambda: handle.press("ArrowRight"))
    lab.line.mend()
    handle.press("Home")
    expect(verdict).to_contain_text("x₁ started at zero")
    expect(notice).to_be_empty()
    assert_in_step(explorer)


@pytest.mark.thorough
@pytest.mark.parametrize("goes_on", [False, True])
def test_the_workbench_keeps_what_was_typed_through_a_cut(lab, goes_on):
    page = lab.show("bench = cr.Workbench('nonsense')\nbench", round_trip=0.15)
    box, notice = page.locator(".npa-workbench textarea"), page.locator(".npa-notice").first
    box.fill("x1^2 = 4")

    def leave_the_box():
        box.blur()  # which is when a text is sent
        if goes_on:
            box.fill("x1^2 = 49")
        expect(notice).not_to_be_empty()

    lose_what_is_sent(lab, leave_the_box)
    lab.line.mend()  # at once, or JupyterLab would wait for 10 to 30 seconds
    expect(notice).to_be_empty()
    expect(page.locator(".npa-call")).to_contain_text("x1^2 = 4")
    page.get_by_role("button", name="Solve what I typed").click()
    expect(page.locator(".npa-report")).to_contain_text("Only (7)" if goes_on else "Only (2)")
    page.evaluate(f"void {KERNEL}.requestExecute({{code: 'bench.text.value = \"set\"'}})")
    expect(page.locator(".npa-call")).to_contain_text('"set"')
    time.sleep(0.6)  # in which the typed text must not come back
    assert box.input_value() == "set"


@pytest.mark.thorough
@here_and_on_binder
def test_a_line_says_when_the_kernel_is_busy_or_restarted(lab):
    explorer, _, _ = opening(lab)
    notice = explorer.locator(".npa-notice")
    explorer.page.evaluate(f"void {KERNEL}.requestExecute({{code: 'import time; time.sleep(4)'}})")
    expect(notice).to_contain_text("busy with a cell")
    expect(notice).to_be_empty()
    explorer.page.evaluate(f"{KERNEL}.restart()")
    expect(notice).to_contain_text("Run the cell again")
    expect(explorer.get_by_role("button", name="play")).to_be_disabled()
    icons = "b => [b, ...b.querySelectorAll('.jupyter-widgets-disconnected')]"
    icons += ".map(e => getComputedStyle(e, '::before').content)"
    assert set(explorer.evaluate(icons)) == {"none"}
    lab.close()  # the imports are gone


def on_a_phone(lab):
    explorer, picture, verdict = opening(lab, screen=tuple(PHONE.values()), has_touch=True)
    lab.page.evaluate("window.jupyterapp.shell.collapseLeft()")
    expect(explorer.locator(".npa-stacked")).to_have_count(1)
    return explorer, picture, verdict


@pytest.mark.thorough
def test_on_a_phone_the_verdict_is_by_the_controls_and_a_drag_holds_the_picture(lab):
    explorer, picture, verdict = on_a_phone(lab)
    explorer.get_by_role("button", name="play").evaluate("e => e.scrollIntoView()")
    expect(verdict).to_be_in_viewport(ratio=1)

    def offset():
        return picture.bounding_box()["y"] - explorer.bounding_box()["y"]

    def is_held():
        expect(verdict).to_contain_text("restarts")
        assert offset() == pytest.approx(before, abs=1)

    before = offset()
    swipe(lab.page, place_in(picture, 0.8, 0.85), place_in(picture, 0.8, 0.6), is_held)
    assert verdict.evaluate("e => e.scrollHeight <= e.clientHeight + 1")
    assert offset() > before + 10  # so this verdict is the longer one


@pytest.mark.thorough
@pytest.mark.parametrize("name, end", [("start x₁", 4), ("iteration", 57)])
def test_a_finger_moves_a_slider_sideways_and_scrolls_past_it_otherwise(lab, name, end):
    explorer, _, _ = on_a_phone(lab)
    slider = slider_called(explorer, name)
    readout, track = slider.locator(".widget-readout"), slider.locator(".noUi-target")
    before = readout.inner_text()
    for part in (track, slider.locator(".noUi-handle")):
        explorer.evaluate("e => e.scrollIntoView()")
        x, y = place_in(part, 0.3, 0.5)
        top = explorer.bounding_box()["y"]
        swipe(lab.page, (x, y), (x + 15, y - 100), lambda: time.sleep(0.2))  # with no fling
        assert explorer.bounding_box()["y"] < top - 30
        assert_in_step(explorer)
        assert readout.inner_text() == before
    explorer.evaluate("e => e.scrollIntoView()")
    swipe(lab.page, place_in(track, 0.9, 0.5), place_in(track, 0.5, 0.5))
    assert_in_step(explorer)
    assert float(readout.inner_text()) == pytest.approx(0.5 * end, abs=0.03 * end)
    lab.page.touchscreen.tap(*place_in(track, 0.1, 0.5))
    assert_in_step(explorer)
    assert float(readout.inner_text()) == pytest.approx(0.1 * end, abs=0.03 * end)


@pytest.mark.thorough
def test_on_a_phone_the_panels_stack_and_a_tap_lands(lab):
    explorer, picture, verdict = on_a_phone(lab)
    explorer.get_by_role("button", name="full screen").click()
    explorer.page.wait_for_function("document.querySelector(':fullscreen, :popover-open')")
    assert picture.bounding_box()["width"] > 370
    explorer.get_by_role("button", name="leave full screen").click()
    expect(explorer).not_to_have_class(re.compile("npa-full"))
    box = picture.bounding_box()
    assert box["width"] >= 274 and box["height"] > 1.5 * box["width"]
    assert explorer.evaluate("e => e.scrollWidth <= e.clientWidth")
    explorer.page.touchscreen.tap(*place_in(picture, 0.92, 0.825))
    expect(verdict).to_contain_text("x₁ jumped to zero at k = 1")
    explorer.page.set_viewport_size({"width": 1280, "height": 720})
    expect(explorer.locator(".npa-stacked")).to_have_count(0)


@pytest.mark.thorough
def test_a_finger_drags_the_start_and_not_the_page(lab):
    explorer, picture, verdict = opening(lab, screen=(1180, 820), has_touch=True)
    assert_fits(explorer)
    swipe(explorer.page, place_in(picture, 0.4, 0.85), place_in(picture, 0.4, 0.2))
    expect(explorer.locator(".widget-readout:visible").last).to_have_text(re.compile(r"0\.[12]"))
    expect(verdict).to_contain_text("restarts")


@pytest.mark.thorough
def test_the_picture_follows_the_theme_and_is_sharp(lab):
    explorer, picture, _ = opening(lab, device_scale_factor=3)
    light = pixels(picture).mean(axis=2)
    # Enlarged pixels would blur each edge over three; a sharp one takes at most one in between.
    edge = light[len(light) // 2 - 200, : round(0.075 * light.shape[1])][-45:]
    assert light.mean() > 0.85 and edge.min() < 0.2 and np.sum((edge > 0.2) & (edge < 0.8)) <= 2
    with dark_theme(lab):
        dark = pixels(picture).mean(axis=2)
    assert dark.mean() < 0.2 and dark[light < 0.2].mean() > 0.75


@pytest.mark.thorough
@here_and_on_binder
def test_a_basin_map_waits_for_run_all_and_is_then_refined(lab):
    """With a message under way as each cell ends, ipykernel 7 would soon stop answering."""
    eager = "import npa_classroom.explorers.main as m\nm.SLICE = m.LONG_SLICE = 0.002"
    work = "_ = sum(i * i for i in range(300_000))"
    shown = f"{eager}\ne = cr.explore(basins='QCA')\ne"
    page = lab.run(shown, *[work] * 40, "print('answered', e.picture.answered)")
    expect(page.locator(".jp-OutputArea-output pre")).to_have_text("answered 0")
    expect(page.locator(".npa-verdict")).to_have_text(re.compile(r"from 337 .* guesses\.$"))
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


@pytest.mark.thorough
@here_and_on_binder
def test_run_all_returns_to_the_explorer_in_a_second_tab_and_a_reload_leaves_a_hint(lab):
    page = lab.run(windowing="")
    lab.add_tab(NOTEBOOKS[0].name)
    lab.run_all()
    expect(page.locator(".npa-explorer")).to_be_in_viewport(ratio=0.98)
    assert page.get_by_text(HINT).count() == 0
    lab.command("docmanager:save")
    page.goto(f"{lab.url}lab/tree/notebooks/{NOTEBOOKS[0].name}")
    expect(page.get_by_text(HINT)).to_be_visible()


@pytest.mark.thorough
def test_an_explorer_that_is_drawn_under_a_collapsed_heading_has_its_size(lab):
    heading = nbformat.v4.new_markdown_cell("#### What happens")
    heading.metadata["jp-MarkdownHeadingCollapsed"] = True
    end = nbformat.v4.new_markdown_cell("## Next")
    page = lab.run("cr.explore()", heading, "cr.explore()", end, windowing="")
    seen, folded = (page.locator(".npa-explorer").nth(k) for k in range(2))
    expect(seen).to_be_visible()
    expect(folded).to_be_hidden()
    lab.unfold()
    folded.scroll_into_view_if_needed()
    assert_is_labelled(folded)
    sizes = [box.locator(".npa-picture").bounding_box() for box in (seen, folded)]
    assert sizes[1]["width"] == pytest.approx(sizes[0]["width"], abs=1) and sizes[1]["width"] > 600
    page.mouse.click(*place_in(folded.locator(".npa-picture"), *FEASIBLE_STRIP))
    expect(folded.locator(".npa-verdict")).to_contain_text("x₁ jumped to zero at k = 1")


OPERATED = set()  # several notebooks open the same explorer, whose controls need one visit


@pytest.mark.parametrize(
    "path", [path for path in NOTEBOOKS if explorer_count(path)], ids=lambda path: path.stem
)
@pytest.mark.thorough
@on_binder
def test_every_control_and_then_reopening(lab, path):
    page = lab.switch_to(path.name)
    lab.run_all()
    lab.unfold()  # only now, so that an explorer under a collapsed heading was drawn unseen
    expect(page.locator(".npa-picture")).to_have_count(explorer_count(path))
    pictures = ".jp-OutputArea img:not([alt=''])"
    images = page.locator(pictures).count()
    for explorer in page.locator(".npa-explorer").all():
        expect(explorer.get_by_role("button", name="full screen")).to_be_visible()
        expect(explorer).not_to_contain_text("being refined")
        unfold(explorer)
        assert_fits(explorer)
        assert_is_labelled(explorer)
        # Last to first, because the first control may replace the others.
        controls = explorer.locator(CONTROLS).filter(has_not_text="more").all()[::-1]
        kind = tuple(explorer.locator(".widget-label, button").all_text_contents())
        for control in controls[-1:] if kind in OPERATED else controls:
            operate(explorer, control)
        OPERATED.add(kind)
    expect(page.locator(pictures)).to_have_count(images)
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
    )
    assert not re.search("<!--|-->", "".join(page.locator(".jp-MarkdownOutput").all_inner_texts()))

    lab.command("docmanager:save")
    page = lab.switch_to(path.name)  # the kernel that made the widgets is gone
    lab.unfold()
    expect(page.locator(pictures)).to_have_count(images)
    expect(page.get_by_text(HINT)).to_have_count(explorer_count(path))
    assert "model not found" not in page.locator(".jp-Notebook").inner_text()


@pytest.mark.thorough
@here_and_on_binder
def test_a_link_lands_on_its_result(lab):
    page = lab.open("04_npa_step_by_step.ipynb", windowing="")
    lab.unfold()
    find = "(cells, words) => cells.findIndex(it => it.model.sharedModel.source.includes(words))"
    for label, statement in [("Lemma 5.3", "Lemma 5.3"), ("touching lemma", "Lemma 2.1")]:
        lab.command("docmanager:open", path="notebooks/04_npa_step_by_step.ipynb")
        page.evaluate(
            f"""words => {{
                const book = window.jupyterapp.shell.currentWidget.content;
                return book.scrollToItem(({find})(book.widgets, words));
            }}""",
            f"[{label}](",
        )
        page.get_by_role("link", name=label).first.click()
        expect(page.locator("strong:visible", has_text=statement)).to_be_in_viewport()
