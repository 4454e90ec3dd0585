"""Every explorer in real JupyterLab, at 1280 × 720."""

import re

import nbformat
import pytest
from lab import running_lab
from playwright.sync_api import expect
from truth import NOTEBOOKS

MAKES_EXPLORER = re.compile(r"^cr\.(explore|\w+Explorer|Workbench)\(", re.M)
CONTROLS = "select:enabled, .widget-toggle-button, .noUi-handle"
TEXT_IS_CUT = """box =>
    [...box.querySelectorAll('.widget-label, .widget-readout, .widget-toggle-button')]
    .filter(e => e.offsetParent && e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"""


def explorer_count(path):
    cells = nbformat.read(path, as_version=4).cells
    return sum(
        bool(MAKES_EXPLORER.search(cell.source)) for cell in cells if cell.cell_type == "code"
    )


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


def operate(explorer, control):
    """Change a control with the keyboard alone, and wait for the kernel's answer."""
    picture, verdict = explorer.locator(".npa-picture"), explorer.locator(".npa-verdict")
    expect(verdict).not_to_contain_text("being refined")
    before = picture.element_handle().evaluate("image => image.src")
    key = control.evaluate(
        """e => e.tagName === 'BUTTON' ? 'Space'
            : e.tagName === 'SELECT' ? (e.selectedIndex > 0 ? 'ArrowUp' : 'ArrowDown')
            : +e.ariaValueNow > +e.ariaValueMin ? 'ArrowLeft' : 'ArrowRight'"""
    )
    control.press(key)
    explorer.page.wait_for_function(
        """([box, before]) => box.querySelector('.npa-picture').src !== before
            || box.textContent.includes('Something went wrong')""",
        arg=[explorer.element_handle(), before],
    )
    assert "Something went wrong" not in verdict.inner_text()


def assert_fits(explorer):
    size, room = explorer.bounding_box(), explorer.page.locator(".jp-Notebook").bounding_box()
    assert (
        size["height"] <= room["height"] and size["x"] + size["width"] <= room["x"] + room["width"]
    )
    assert explorer.evaluate(TEXT_IS_CUT) == []


def test_start_opens_the_first_notebook_and_a_click_changes_the_answer(lab):
    page = lab.open()
    assert lab.token and page.request.get(lab.url + "api/status").ok
    stranger = lab.browser.new_context()
    assert stranger.request.get(lab.url + "api/contents").status == 403
    stranger.close()
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    lab.run_all()
    picture, verdict = page.locator(".npa-picture"), page.locator(".npa-verdict")
    expect(verdict).to_contain_text("the maximal solution")
    first, size = picture.get_attribute("src"), picture.bounding_box()
    picture.click(position={"x": 0.35 * size["width"], "y": 0.7 * size["height"]})
    expect(verdict).to_contain_text("the minimal solution")
    second = picture.get_attribute("src")
    page.get_by_role("button", name="b₁ > 0").click()
    expect(verdict).to_contain_text("the only solution")
    assert len({first, second, picture.get_attribute("src")}) == 3

    page.locator(".npa-explorer select").first.select_option("Relay of six")
    expect(verdict).to_contain_text("4 nonnegative solutions")
    assert_fits(page.locator(".npa-explorer"))


def test_play_steps_through_and_a_drag_builds_no_queue(lab):
    page = lab.open("00_start_here.ipynb")
    lab.run_all()
    picture = page.locator(".npa-picture")
    picture.evaluate(
        "e => { window.frames_seen = 0; new MutationObserver(() => "
        "window.frames_seen++).observe(e, {attributeFilter: ['src']}) }"
    )
    page.locator(".widget-play button").first.click()
    page.wait_for_function("window.frames_seen >= 3")
    page.locator(".widget-play button").nth(1).click()

    # Two hundred moves arrive at once, and only the last is outside the feasible region.
    picture.evaluate(
        """e => { const box = e.getBoundingClientRect(); window.frames_seen = 0;
            for (let k = 0; k <= 200; k++) e.dispatchEvent(new PointerEvent('pointermove', {
                buttons: 1, clientX: box.left + box.width * (0.3 + k / 2500),
                clientY: box.top + box.height * (k < 200 ? 0.15 : 0.7)})) }"""
    )
    expect(page.locator(".npa-verdict")).to_contain_text("jumps")
    assert page.evaluate("window.frames_seen") < 10


@pytest.mark.parametrize(
    "path", [path for path in NOTEBOOKS if explorer_count(path)], ids=lambda path: path.stem
)
def test_every_control_and_then_reopening(lab, path):
    page = lab.open(path.name)
    lab.run_all()
    expect(page.locator(".npa-picture")).to_have_count(explorer_count(path))
    images = page.locator(".jp-OutputArea img").count()
    for explorer in page.locator(".npa-explorer").all():
        assert_fits(explorer)
        # Last to first, because the first control may replace the others.
        controls = explorer.locator(CONTROLS).all()[::-1]
        for control in controls + [controls[-1]] * (10 - len(controls)):
            operate(explorer, control)
        expect(explorer.locator("img")).to_have_count(1)
    expect(page.locator(".jp-OutputArea img")).to_have_count(images)
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
    )

    lab.command("docmanager:save")
    page = lab.open(path.name)  # the kernel that made the widgets is gone
    expect(page.locator(".jp-OutputArea img[alt]")).to_have_count(images)
    assert "model not found" not in page.locator(".jp-Notebook").inner_text()


def test_typing_and_uploading(lab):
    page = lab.open("10_your_own_system.ipynb")
    lab.run_all()
    box, report = page.locator(".npa-workbench textarea"), page.locator(".npa-report")
    for text, answer in [("x1^2 = <b>", "is not expected"), ("x1^2 = 49", "Only (7)")]:
        box.fill(text)
        page.get_by_role("button", name="Solve what I typed").click()
        expect(report).to_contain_text(answer)
        expect(box).to_have_value(text)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload A").click()
    chooser.value.set_files({"name": "a.csv", "mimeType": "text/csv", "buffer": b"1;1;1;0,25\r\n"})
    expect(report).to_contain_text("Only (2)")


def test_an_exception_planted_in_a_callback_fails_the_check(lab):
    code = (
        "import npa_core.classroom as cr\ne = cr.ShiftExplorer()\ndisplay(e)\ne.draw "
        "= lambda figure: 1 / 0"
    )
    book = nbformat.read(NOTEBOOKS[0], as_version=4)
    book.cells = [nbformat.v4.new_code_cell(code)]
    nbformat.write(book, lab.notebooks / "planted.ipynb")
    explorer = lab.open("planted.ipynb").locator(".npa-explorer")
    lab.run_all()
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        operate(explorer, explorer.locator(CONTROLS))
