"""What the package makes public."""

import importlib
import inspect
from typing import Any

PACKAGES = ["npa_core", "npa_core.methods", "npa_core.gallery", "npa_classroom"]


def public_in(package: str) -> dict[str, Any]:
    """Its functions and classes, by name."""
    module = importlib.import_module(package)
    found = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
    return {name: it for name, it in found.items() if not inspect.ismodule(it)}
