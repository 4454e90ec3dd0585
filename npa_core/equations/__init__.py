"""Typed equations. The text is read token by token, and never evaluated.

`parse` runs the steps: `layout` cuts the text into equations, `polynomial` multiplies each one out,
`unknowns` numbers their letters, and `form` gives each equation its row and its sign.
"""

from .parse import parse_system

__all__ = ["parse_system"]
