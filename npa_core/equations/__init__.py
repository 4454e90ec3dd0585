"""Typed equations. The text is read token by token, and never evaluated.

`parse` runs the steps: `layout` cuts the text into equations, `numbering` drops their labels,
`polynomial` multiplies each one out, `unknowns` orders their letters, and `form` finds their rows.
`write` goes the other way, with the notations in `spelling`.
"""

from .parse import parse_system
from .write import format_system

__all__ = ["format_system", "parse_system"]
