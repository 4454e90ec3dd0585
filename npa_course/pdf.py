"""What nbconvert does to one of our notebooks on its way to a PDF, through LaTeX or HTML.

TeX leaves out a symbol that its font lacks, and says so only in its log. The typewriter font has
no δ, no x₁ and no ✓. So each symbol in the notebook is given something to fall back on.
A browser cuts off what is wider than the paper, so the HTML is given a style and a script.
"""

import json
import re
import unicodedata
from importlib.resources import files
from typing import Any

from nbconvert import HTMLExporter, LatexExporter, PDFExporter
from nbconvert.preprocessors import Preprocessor
from nbformat.v4 import new_markdown_cell, new_raw_cell
from traitlets import Bool

from .save_hook import PICTURE, keep_stills

OUR_IMPORT = re.compile(r"^\s*(from|import) [^#\n]*\bnpa_(core|classroom|files)\b", re.M)
LAST_LATIN = 0x24F  # up to here the text fonts serve
LOOKALIKES = {"▸": "▶", "✗": "×"}  # for two of ours that the mathematics font lacks as well
SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
MACROS = r"""
\newfontfamily\npaSymbols{latinmodern-math.otf}
\protected\def\npaOr#1#2{\iffontchar\font"#1 \char"#1 \else#2\fi}
\protected\def\npaFromMaths#1{\npaOr{#1}{{\npaSymbols\npaOr{#1}{[U+#1]}}}}
\protected\def\npaByMode#1#2{\ifmmode#1\else#2\fi}
"""


class ForTeX(Preprocessor):
    enabled = Bool(True).tag(config=True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        if not _is_ours(nb):
            return nb, resources
        text = json.dumps(nb, ensure_ascii=False)
        keep_stills(nb)
        for cell in nb.cells:
            if cell.cell_type == "markdown":  # on paper nothing folds, so "Hint" is a heading
                cell.source = re.sub(r"<summary>([^<]+?)\.?</summary>", r"**\1.**", cell.source)
        # The pictures' files are called after the notebook, and their names must stay as they are.
        symbols = {it for it in text if ord(it) > LAST_LATIN} - set(resources.get("unique_key", ""))
        settings = [
            r"\setcounter{secnumdepth}{0}",  # our headings have their own numbers
            r"\AtBeginEnvironment{longtable}{\footnotesize}",  # or wide tables break their numbers
            rf"\ifPDFTeX\else{MACROS}",
            *map(_definition, sorted(symbols)),
            r"\fi",
        ]
        nb.cells.insert(0, new_raw_cell("\n".join(settings), metadata={"format": "text/latex"}))
        return nb, resources


class ForBrowser(Preprocessor):
    enabled = Bool(True).tag(config=True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        if _is_ours(nb) and not resources.get("should_sanitize_html"):  # which would show the code
            style = files("npa_course").joinpath("print.css").read_text(encoding="utf-8")
            script = files("npa_course").joinpath("print.js").read_text(encoding="utf-8")
            nb.cells.append(
                new_markdown_cell(f"<style>{style}</style>\n\n<script>{script}</script>")
            )
        return nb, resources


class LaTeX(LatexExporter):
    """For `jupyter nbconvert --to npa_course.pdf.LaTeX`."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.register_preprocessor(ForTeX, enabled=True)


class PDF(LaTeX, PDFExporter):
    """For `jupyter nbconvert --to npa_course.pdf.PDF`."""


class HTML(HTMLExporter):
    """For `jupyter nbconvert --to npa_course.pdf.HTML`."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.register_preprocessor(ForBrowser, enabled=True)


def _is_ours(nb: Any) -> bool:
    """Whether the notebook imports our packages, or shows a picture of ours."""
    code = [cell for cell in nb.cells if cell.cell_type == "code"]
    has_picture = any(PICTURE in it.get("metadata", {}) for cell in code for it in cell.outputs)
    return has_picture or any(OUR_IMPORT.search(cell.source) for cell in code)


def _definition(symbol: str) -> str:
    """Make the symbol a command that sets it from the first font that has it."""
    code = _code(symbol)
    kind, _, base = unicodedata.decomposition(symbol).partition(" ")
    if kind in SCRIPTS and " " not in base:
        fallback = rf"{SCRIPTS[kind]}{{\npaFromMaths{{{base}}}}}"
    else:
        fallback = rf"\npaFromMaths{{{_code(LOOKALIKES.get(symbol, symbol))}}}"
    in_text, plain = rf"\npaOr{{{code}}}{{{fallback}}}", rf"\string{symbol}"
    # In a formula TeX runs scripts and primes as commands anyway, and so would run this again.
    is_command = kind in SCRIPTS or "PRIME" in unicodedata.name(symbol, "")
    in_formula = rf"\text{{{in_text}}}" if is_command else plain
    meaning = rf"\texorpdfstring{{\npaByMode{{{in_formula}}}{{{in_text}}}}}{{{plain}}}"
    return rf'\catcode"{code}=\active \def{symbol}{{{meaning}}}'


def _code(symbol: str) -> str:
    return f"{ord(symbol):04X}"
