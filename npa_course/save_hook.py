"""A Jupyter server extension that saves each explorer as its still picture.

A saved widget points at a kernel that will be gone, and reopens as "model not found".
Only outputs that we have marked are touched. This file stands outside `npa_core`,
because importing that would load NumPy and SciPy into the server.
"""

import re
from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"
STILL = "npa_core/still"
PICTURE = "npa_core/picture"
# In the HTML alone, and not in the PNG, so that a page or a PDF with no cell to run can do without.
HINT = (
    '<p class="npa-hint" style="border-left:4px solid #E69F00;padding-left:0.5em">'
    "<b>This is a still.</b> Running its cell brings it to life. "
    "Run the cells above it first, or choose Run ▸ Run All Cells.</p>"
)


def with_hint(still: str) -> str:
    return HINT + without_hint(still)


def without_hint(still: str) -> str:
    return re.sub(r'^<p class="npa-hint".*?</p>', "", still)


def keep_stills(notebook: dict[str, Any]) -> None:
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if output.get("metadata", {}).get(STILL):
                data = output.get("data", {})
                data.pop(WIDGET, None)
                if "text/html" in data:  # an older notebook has no hint
                    data["text/html"] = with_hint("".join(data["text/html"]))
            _restore_png(output)


def _restore_png(output: dict[str, Any]) -> None:
    """Copy a picture's PNG out of its HTML. A PDF needs it, and older notebooks lack it."""
    if output.get("metadata", {}).get(PICTURE):
        page = "".join(output.get("data", {}).get("text/html", ""))
        if found := re.search(r'src="data:image/png;base64,([^"]+)"', page):
            output["data"].setdefault("image/png", found[1])


def _before_save(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") == "notebook" and isinstance(model.get("content"), dict):
        keep_stills(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(_before_save)
    # JupyterLab's export menu runs nbconvert with the server's settings, and not with its own.
    # The list `preprocessors` is the user's, and one of ours would hide it.
    server.config.LatexExporter.default_preprocessors.append("npa_course.pdf.ForTeX")
    server.config.HTMLExporter.default_preprocessors.append("npa_course.pdf.ForBrowser")
