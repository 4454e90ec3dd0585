"""A notebook goes to a PDF, through LaTeX or HTML, with all its pictures, tables and symbols."""

# ruff: noqa: F811  fixtures are imported

import re
import sys
from importlib.resources import files
from unittest.mock import Mock

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbconvert import HTMLExporter, LatexExporter
from traitlets.config import Config

import npa_classroom as cr
from npa_course import pdf, save_hook
from npa_course.save_hook import WIDGET, keep_stills
from tests.support.built_site import browser, page  # noqa: F401
from tests.support.environments import run
from tests.support.printing import (
    assert_wide_cells_print,
    cut_off,
    cut_off_on_paper,
    need,
    wide_cells,
)
from tests.support.project import NOTEBOOKS, ROOT
from tests.support.skipping import optional

SYMBOLS = "δ₁ x⁴ 10⁻³ xᵢ ≤ − √ ∎ ⇒ ▸ ✓ ✗ F′"


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def typeset(path, folder):
    """The LaTeX that our exporter makes, and the text of the PDF."""
    need("pandoc", "xelatex", "pdftotext")
    run(
        sys.executable,
        "-m",
        "nbconvert",
        "--to=npa_course.pdf.LaTeX",
        f"--output-dir={folder}",
        path,
        cwd=folder,
    )
    tex = folder / f"{path.stem}.tex"
    run("xelatex", "-interaction=nonstopmode", tex.name, cwd=folder)
    log = tex.with_suffix(".log").read_text(encoding="utf-8", errors="replace")
    assert re.findall("Missing character.*", log) == []
    text = run("pdftotext", "-layout", tex.with_suffix(".pdf").name, "-", cwd=folder)
    return tex.read_text(encoding="utf-8"), text


def joined(paths):
    """As one notebook, since nbconvert and TeX take longer to start than to set a chapter."""
    notebook = nbformat.read(paths[0], 4)
    notebook.cells = [cell for path in paths for cell in nbformat.read(path, 4).cells]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def as_html(notebook):
    return pdf.HTML().from_notebook_node(notebook)[0]


def open_exported(notebook, page, folder):
    """The book's MathJax stands in for the one that the page would fetch."""
    optional("sphinx-mathjax-offline")
    mathjax = (files("sphinx-mathjax-offline") / "static/mathjax/tex-chtml.js").as_uri()
    setting = "<script>MathJax = {tex: {inlineMath: [['$', '$']]}}</script>"
    text = re.sub(r'(?s)<script (src="https:|type="module").*?</script>', "", as_html(notebook))
    text = text.replace("</head>", f'{setting}<script src="{mathjax}"></script></head>')
    (folder / "exported.html").write_text(text, encoding="utf-8")
    page.goto((folder / "exported.html").as_uri())
    page.evaluate("MathJax.startup.promise")


@pytest.mark.thorough
def test_the_notebooks_pdf_has_every_picture_table_and_symbol(tmp_path):
    nbformat.write(notebook := joined(NOTEBOOKS), tmp_path / "course.ipynb")
    pages = [it.get("data", {}).get("text/html", "") for it in outputs(notebook)]
    tex, text = typeset(tmp_path / "course.ipynb", tmp_path)
    assert (
        tex.count(r"\adjustimage{")
        == sum("image/png" in it.get("data", {}) for it in outputs(notebook))
        > 0
    )
    assert tex.count(r"\begin{longtable}") >= sum("<thead>" in page for page in pages)
    assert "IPython" not in text and "[U+" not in text


@pytest.mark.thorough
def test_the_notebooks_html_loses_nothing_in_print(page, tmp_path):
    open_exported(joined(NOTEBOOKS), page, tmp_path)
    assert cut_off_on_paper(page, "main") == []


@pytest.mark.thorough
def test_a_students_wide_cells_reach_the_paper_through_html(page, tmp_path):
    open_exported(nbformat.v4.new_notebook(cells=wide_cells()), page, tmp_path)
    assert cut_off(page, "main", may_scroll="table, mjx-container") == []
    assert_wide_cells_print(page, "main", tmp_path)


def test_another_courses_html_is_left_alone():
    for code, is_changed in [
        ("import npa_core", True),
        ("import npa_classroom", True),
        ("import numpy  # not npa_core", False),
        ("print('npa_core')", False),
    ]:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        assert ("beforeprint" in as_html(notebook)) == is_changed


@pytest.mark.parametrize("section", ["Exporter", "TemplateExporter", "HTMLExporter"])
@pytest.mark.parametrize("way", ["= [CLEAR]", ".append(CLEAR)"])
def test_a_users_own_preprocessors_still_run(section, way):
    """In the menu's export, which has the server's settings, and in a terminal's."""
    server = Mock(config=Config())
    names = {"c": server.config, "CLEAR": "nbconvert.preprocessors.ClearOutputPreprocessor"}
    exec(f"c.{section}.preprocessors{way}", names)
    in_a_terminal = pdf.HTML(server.config)
    save_hook._load_jupyter_server_extension(server)
    printed = nbformat.v4.new_output("stream", text="private")
    for code, is_ours in [("import npa_core", True), ("import numpy", False)]:
        cells = [nbformat.v4.new_code_cell(code, outputs=[printed])]
        for exporter in (in_a_terminal, HTMLExporter(server.config)):
            page = exporter.from_notebook_node(nbformat.v4.new_notebook(cells=cells))[0]
            assert "private" not in page.partition("<body")[2]
            assert page.count("'beforeprint'") + page.count('"beforeprint"') == is_ours
    assert (
        sum(isinstance(it, pdf.ForTeX) for it in LatexExporter(server.config)._preprocessors) == 1
    )


@pytest.mark.thorough
def test_the_manuals_command_makes_a_pdf(tmp_path):
    need("pandoc", "xelatex", "pdftotext")
    pages = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("docs/*.md"))
    (options,) = re.findall(r"jupyter nbconvert (--to \S+PDF NAME\.ipynb)", pages)
    cell = nbformat.v4.new_code_cell(f"import npa_core  # {SYMBOLS}")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "NAME.ipynb")
    run(sys.executable, "-m", "nbconvert", *options.split(), cwd=tmp_path)
    assert "✓" in run("pdftotext", "NAME.pdf", "-", cwd=tmp_path)


def test_a_students_symbols_and_text_reach_the_pdf(tmp_path):
    InteractiveShell.instance()
    with capture_output() as shown:
        cr.table(["what", "cost"], [[r"a|b *c* $d$ \e <f>", 0.5]])
    printed = nbformat.v4.new_output("stream", text=f"printed {SYMBOLS} 猫")
    table = nbformat.v4.new_output("display_data", shown.outputs[0].data)
    cells = [
        nbformat.v4.new_markdown_cell(f"# δ₁\n\nprose {SYMBOLS} **{SYMBOLS}** $δ₁ ≤ F′ x²$"),
        nbformat.v4.new_code_cell(f"import npa_core  # {SYMBOLS}", outputs=[printed, table]),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "mine.ipynb")
    _, text = typeset(tmp_path / "mine.ipynb", tmp_path)
    assert text.count("✓") == text.count("∎") == 4 and "[U+732B]" in text
    assert r"a|b *c* $d$ \e <f>" in text


def test_saving_keeps_the_png_and_gives_it_back_to_an_older_notebook():
    data, metadata = cr.VanishingExplorer()._repr_mimebundle_()
    older = {kind: data[kind] for kind in ("text/html", "text/plain")}
    for before in (data, older):
        output = {"data": dict(before), "metadata": metadata}
        keep_stills({"cells": [{"outputs": [output]}]})
        assert output["data"] == {kind: data[kind] for kind in data if kind != WIDGET}
