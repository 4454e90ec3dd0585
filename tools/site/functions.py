"""The book's page of all public functions and classes, from their docstrings."""

import inspect
import re
from typing import Any

from ..public import PACKAGES, public_in


def page() -> str:
    lines = ["Functions", "=========", ""]
    for package in PACKAGES:
        lines += [package, "-" * len(package), "", f".. currentmodule:: {package}", ""]
        for name, it in public_in(package).items():
            if inspect.isclass(it):
                lines += [f".. autoclass:: {name}", *_methods_option(it), ""]
            else:
                lines += [f".. autofunction:: {name}", ""]
    return "\n".join(lines)


def _methods_option(kind: type) -> list[str]:
    """The methods that are meant for readers are those with an example."""
    members = {name: getattr(kind, name) for name in vars(kind) if not name.startswith("_")}
    names = [name for name, it in members.items() if ">>>" in (it.__doc__ or "")]
    return [f"   :members: {', '.join(names)}"] if names else []


def keep_formulas(app: Any, what: str, name: str, it: Any, options: Any, lines: list[str]) -> None:
    """Escape | and * in a docstring, where |x| and x* are mathematics and not markup."""
    for k, line in enumerate(lines):
        if line == "Examples":
            break
        lines[k] = re.sub(r"[|*]", r"\\\g<0>", line)
