"""A statement or a working: HTML for the screen, Markdown for a PDF, and text for a terminal."""

import html
import textwrap
from dataclasses import dataclass

from ..figures.tables import markdown_escaped


@dataclass(frozen=True)
class Formula:
    lines: list[str]  # as plain text
    latex: str


@dataclass(frozen=True)
class Page:
    title: str
    call: str  # the line of code that gives this problem again
    blocks: list[str | Formula]  # a string is a paragraph of plain text

    def __repr__(self) -> str:
        parts = [f"{self.title}: {self.call}"]
        for block in self.blocks:
            if isinstance(block, Formula):
                parts.append(textwrap.indent("\n".join(block.lines), "    "))
            else:
                parts.append(block)
        return "\n\n".join(parts)

    def _repr_html_(self) -> str:
        prose = '<p class="tex2jax_ignore mathjax_ignore">'
        parts = [f"{prose}<b>{self.title}:</b> <code>{html.escape(self.call)}</code></p>"]
        for block in self.blocks:
            if isinstance(block, Formula):  # the book typesets only what has the class "math"
                parts.append(f'<div class="math">\\[{html.escape(block.latex)}\\]</div>')
            else:
                parts.append(f"{prose}{html.escape(block)}</p>")
        return f"<div>{''.join(parts)}</div>"

    def _repr_markdown_(self) -> str:
        parts = [f"**{self.title}:**", f"    {self.call}"]
        for block in self.blocks:
            parts.append(
                f"$${block.latex}$$" if isinstance(block, Formula) else markdown_escaped(block)
            )
        return "\n\n".join(parts)
