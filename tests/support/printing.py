"""What a page loses beyond the edge of a box, a screen or a sheet of paper."""

import re
import shutil

import nbformat
import numpy as np
from PIL import Image

from tests.support.environments import run
from tests.support.skipping import unavailable

CUT_OFF = """([root, mayScroll]) => {
    const lost = [];
    function isCut(holder, box) {
        if (!box.width || !holder.checkVisibility({visibilityProperty: true})) return false;
        let [left, right] = [0, innerWidth];
        for (let it = holder; it !== document.body; it = it.parentElement) {
            const overflow = getComputedStyle(it).overflowX;
            if (overflow === 'auto' && holder.closest(mayScroll) && it.closest(`${root} *`)) {
                return false;
            }
            if (overflow === 'visible' && !it.matches(`pre, td, th, p, ${root}`)) continue;
            const edge = it.getBoundingClientRect();
            [left, right] = [Math.max(left, edge.left), Math.min(right, edge.right)];
        }
        return box.left < left - 2 || box.right > right + 2;
    }
    function boxOf(text, start, length) {
        range.setStart(text, start);
        range.setEnd(text, start + length);
        return range.getBoundingClientRect();
    }
    const range = new Range();
    const unseen = 'mjx-container, .MathJax_CHTML, .npa-explorer, .headerlink';
    const walker = document.createTreeWalker(document.querySelector(root), NodeFilter.SHOW_TEXT);
    for (let text; (text = walker.nextNode()); ) {
        const holder = text.parentElement;
        if (!text.data.trim() || holder.closest(unseen)) continue;
        if (!isCut(holder, boxOf(text, 0, text.length))) continue;
        const words = [...text.data.matchAll(/\\S+/g)];  // a space may hang over the edge
        const cut = words.filter((it) => isCut(holder, boxOf(text, it.index, it[0].length)));
        lost.push(...cut.map((it) => it[0]));
    }
    const drawn = `${root} :is(mjx-math, .mjx-math, img):not(.npa-explorer *)`;
    for (const it of document.querySelectorAll(drawn)) {
        if (isCut(it, it.getBoundingClientRect())) lost.push(it.alt ?? it.parentNode.textContent);
    }
    return lost;
}"""
WIDE = [f"w{k:02}q" for k in range(40)]


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            unavailable(f"{program} is not installed; .ci/run names Debian's packages.")


def cut_off(page, root, may_scroll=":not(*)"):
    page.evaluate("new Promise(requestAnimationFrame)")  # by when a new size has been announced
    return page.evaluate(CUT_OFF, [root, may_scroll])


def cut_off_on_paper(page, root):
    """At the width of A4 less its margins. Letter is wider."""
    size = page.viewport_size
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})
    lost = cut_off(page, root)
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        lost.append("Something unseen is too wide, and the browser would shrink every page for it.")
    page.emulate_media(media="null")
    page.set_viewport_size(size)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    return lost


def ink(page, folder):
    """How much of it the printed page takes."""
    need("pdftoppm")
    page.pdf(path=folder / "printed.pdf", format="A4")
    run("pdftoppm", "-gray", "-r", 60, "printed.pdf", "sheet", cwd=folder)
    return sum(int((255 - np.asarray(Image.open(it))).sum()) for it in folder.glob("sheet*"))


def wide_cells():
    """Code, an output, tables and formulas that are too wide for any paper, and a folded proof."""
    row = "".join(f"<td>out{word}</td>" for word in WIDE[:16])
    outputs = [
        nbformat.v4.new_output("stream", text="".join(f"said{word}" for word in WIDE)),
        nbformat.v4.new_output("display_data", {"text/html": f"<table><tr>{row}</tr></table>"}),
    ]
    code = f"import npa_core  # {' '.join(f'code{word}' for word in WIDE)}"
    table = "".join(f"|head{word}" for word in WIDE[:16]) + "|\n" + "|---" * 16 + "|"
    formula = " + ".join(f"x_{{{k}}}" for k in range(30))
    proof = f"<details><summary>Proof</summary>\n\nIt was folded.\n\n$${formula}$$\n\n</details>"
    prose = f"# Wide\n\n{table}\n\nInline, ${formula}$.\n\n`{'_'.join(WIDE)}`\n\n{proof}"
    return [nbformat.v4.new_markdown_cell(prose), nbformat.v4.new_code_cell(code, outputs=outputs)]


def assert_wide_cells_print(page, root, folder):
    need("pdftotext")
    assert page.locator("mjx-math").count() == 2
    assert not (lost := cut_off_on_paper(page, root)), lost
    wanted = [kind + word for kind in ("said", "code") for word in WIDE]
    wanted += [kind + word for kind in ("out", "head") for word in WIDE[:16]]
    wanted += ["_".join(WIDE), "Itwasfolded"]
    for paper in ("A4", "Letter"):
        page.pdf(path=folder / "printed.pdf", format=paper)
        text = re.sub(r"\s", "", run("pdftotext", "-raw", "printed.pdf", "-", cwd=folder))
        assert not (lost := [it for it in wanted if it not in text]), lost
    assert page.locator("details[open]").count() == 0
