"""Tables for the notebooks: HTML for the screen, Markdown for a PDF, and text for a terminal."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

import numpy as np
from IPython.display import publish_display_data

from ..notation import number_text, vector_text


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Show a table.

    Parameters
    ----------
    header : sequence of str
        The names of the columns.
    rows : iterable of sequences
        Text, numbers and NumPy vectors. Floats are shown with four digits.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.table(["k", "root"], [[2, 2**0.5], [3, 3**0.5]])
    k  root
    2  1.414
    3  1.732
    """
    lines = [[_text(value) for value in values] for values in [header, *rows]]
    forms = {"text/html": _html, "text/markdown": _markdown, "text/plain": _plain}
    publish_display_data({kind: form(lines) for kind, form in forms.items()})


def _text(value: object) -> str:
    if isinstance(value, np.ndarray):
        return vector_text(value)
    return number_text(value) if isinstance(value, float) else str(value)


def _html(lines: list[list[str]]) -> str:
    def row(tag: str, texts: list[str]) -> str:
        cells = (f'<{tag} style="text-align:left">{html.escape(text)}</{tag}>' for text in texts)
        return f"<tr>{''.join(cells)}</tr>"

    head = row("th", lines[0])
    body = "".join(row("td", texts) for texts in lines[1:])
    opening = '<table class="tex2jax_ignore mathjax_ignore" style="font-size:14px;margin-left:0">'
    return f"{opening}<thead>{head}</thead><tbody>{body}</tbody></table>"


def markdown_escaped(text: str) -> str:
    return re.sub(r"[][\\`*_{}<>|$^~@&#\n]", lambda mark: f"&#{ord(mark[0])};", text)


def _markdown(lines: list[list[str]]) -> str:
    def escaped(text: str) -> str:
        text = markdown_escaped(text)
        # LaTeX would take a bracket at the start of a row for an option of the rule above it.
        return f"<span>{text}</span>" if text.startswith("(") else text

    # The dashes share out the page's width. A heading may wrap, so its longest word counts.
    words = [max(name.split(), key=len, default="") for name in lines[0]]
    rule = ["-" * (width + 2) for width in _widths([words, *lines[1:]])]
    head, *body = ([escaped(text) for text in texts] for texts in lines)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [head, rule, *body])


def _plain(lines: list[list[str]]) -> str:
    widths = _widths(lines)
    return "\n".join("  ".join(map(str.ljust, texts, widths)).rstrip() for texts in lines)


def _widths(lines: list[list[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip_longest(*lines, fillvalue="")]
