"""Sphinx's settings. `book.py` copies this file beside the pages' sources."""

import json
import re
from pathlib import Path
from typing import Any

project = html_title = "Multilinear systems with M-tensors"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
html_theme = "sphinx_book_theme"
html_static_path, html_css_files = ["_static"], ["book.css"]
html_show_copyright = False
html_show_search_summary = False  # a page opened from disk may not fetch another
html_context = {"default_mode": "light"}  # as the pictures are
html_theme_options: dict[str, Any] = {"footer_content_items": [], "navbar_persistent": []}

_fork = json.loads(Path("fork.json").read_text(encoding="utf-8"))
if _fork["repository"]:
    _buttons = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
    if _fork["repository"].startswith("https://github.com/"):  # Colab opens no other host
        _buttons["colab_url"] = "https://colab.research.google.com"
    html_theme_options |= {
        "repository_url": _fork["repository"],
        "repository_branch": _fork["branch"],
        "path_to_docs": "notebooks",
        "launch_buttons": _buttons,
    }
    if not re.match(r"https://git(hub|lab)\.com/", _fork["repository"]):
        html_theme_options["repository_provider"] = "gitlab"  # the theme insists on knowing one


def _adapt(app: Any, name: str, source: list[str]) -> None:
    """Links lose their folders, and a notebook gets its download and its slides."""
    text = re.sub(r'(\]\(|src=")(\.\./)?(docs|notebooks)/', r"\1", source[0])
    if name[0].isdigit():
        notebook = json.loads(text)
        title, _, rest = "".join(notebook["cells"][0]["source"]).partition("\n")
        download = f'<a href="_sources/{name}.ipynb" download>Download this notebook</a>'
        slides = f'<a href="{name}.slides.html">Slides</a>'
        stills = "Run it to bring the explorers to life." * ("npa_core/still" in text)
        links = f'<p class="npa-links">{download} {slides} {stills}</p>'
        notebook["cells"][0]["source"] = f"{title}\n\n{links}\n{rest}"
        text = json.dumps(notebook)
    source[0] = re.sub(r"(?s)<!-- slide.*?-->", "", text)


def setup(app: Any) -> None:
    app.connect("source-read", _adapt)
