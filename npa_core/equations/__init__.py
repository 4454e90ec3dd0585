"""Typed equations. The text is read token by token, and never evaluated."""

from .parse import parse_system

__all__ = ["parse_system"]
