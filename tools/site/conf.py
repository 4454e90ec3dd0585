"""Sphinx's settings. `book.py` copies this file beside the pages' sources."""

import json
import re
from pathlib import Path
from typing import Any

from tools.site import chapters, functions

project = html_title = "Multilinear systems with M-tensors"
extensions = ["myst_nb", "sphinx-mathjax-offline", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
nb_execution_mode = "off"
myst_enable_extensions = ["colon_fence", "dollarmath", "amsmath", "html_image"]
myst_disable_syntax = ["footnote_def", "footnote_ref"]  # JupyterLab has no footnotes
myst_dmath_double_inline = True
myst_heading_anchors = 3
# JupyterLab shows all of these, so a lecturer's notebook may have them.
suppress_warnings = ["myst.header", "misc.highlighting_failure", "mystnb.unknown_mime_type"]
default_role = "literal"
autodoc_typehints = "none"  # the docstrings give the types in words, and so they stay plain text
autodoc_preserve_defaults = True
napoleon_use_param = napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
html_theme = "sphinx_book_theme"
html_static_path = ["_static"]
html_css_files = ["player.css", "book.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("player.js", "book.js", "print.js")]
html_show_copyright = False
html_context = {"default_mode": "light"}  # as the pictures are
html_theme_options: dict[str, Any] = {
    "footer_content_items": [],
    "navbar_persistent": [],
    "back_to_top_button": False,  # it floats over the pictures
}

LAUNCH_LINKS = json.loads(Path("launch.json").read_text(encoding="utf-8"))
LOGOS = {"Binder": "_static/images/logo_binder.svg", "Colab": "_static/images/logo_colab.png"}


def _add_launch_buttons(app: Any, name: str, template: str, context: Any, tree: Any) -> None:
    buttons = [
        {"type": "link", "text": it, "tooltip": f"Run on {it}", "icon": LOGOS[it], "url": url}
        for it, url in LAUNCH_LINKS.get(name, {}).items()
    ]
    if buttons:
        menu = {"type": "group", "tooltip": "Run this notebook", "icon": "fas fa-rocket"}
        context["header_buttons"].insert(0, menu | {"label": "launch-buttons", "buttons": buttons})


def _adapt(app: Any, name: str, source: list[str]) -> None:
    """The links of a page lose their folders. A notebook comes ready for the book."""
    if not Path(app.srcdir, f"{name}.ipynb").exists():
        text = re.sub(r'(\]\(|src=")(\.\./)?(docs|notebooks)/', r"\1", source[0])
        source[0] = chapters.with_labels(text)


def setup(app: Any) -> None:
    app.connect("source-read", _adapt)
    app.connect("autodoc-process-docstring", functions.keep_formulas, priority=100)
    app.connect("html-page-context", _add_launch_buttons, priority=900)  # after the theme's
